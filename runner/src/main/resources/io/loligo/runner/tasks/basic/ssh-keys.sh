umask 077

# Filters a file through a command. The file is replaced by a rename, since a half-written authorized_keys would lock
# Loligo out.
rewrite() {
    file=$(readlink -f "$1")
    shift
    touch "$file"
    cp -p "$file" "$file.$mark"
    "$@" <"$file" >"$file.$mark"
    mv "$file.$mark" "$file"
    [ -s "$file" ] || rm "$file"
}

prepend() {
    printf '%s\n' "# $mark begin" "$1" "# $mark end"
    cat
}

add_key() {
    mark=$1
    mkdir -p ~/.ssh
    cd ~/.ssh
    key=id_rsa
    if [ -e $key ] || [ -e $key.pub ]; then key=$mark; fi
    echo "$PUBLIC_KEY $mark" >"$key.pub"
    cat >"$key"
    rewrite authorized_keys prepend "$PUBLIC_KEY"
    rewrite config prepend "${HOSTS}Host *
  IdentityFile \"$PWD/$key\"
  UserKnownHostsFile \"$PWD/$mark.hosts\"
  StrictHostKeyChecking accept-new"
}

remove_key() {
    mark=$1
    cd ~/.ssh 2>/dev/null || return 0
    for name in authorized_keys config; do
        rewrite $name sed "/^# $mark begin\$/,/^# $mark end\$/d"
    done
    if grep -qs "$mark" id_rsa.pub; then rm -f id_rsa id_rsa.pub; fi
    rm -f "$mark" "$mark".*
}
