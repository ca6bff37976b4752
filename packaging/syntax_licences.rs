//! Prints the licences of the syntax definitions and themes that the program includes.

fn main() {
    println!("{}", two_face::acknowledgement::listing().to_md());
}
