if test $version = 3.6.0
    complete -c git -f -n '__fish_git_using_command reviewers' -a '(__fish_git_complete_custom_command reviewers)'
end
