# These functions use those of core-dumps.sh and kernel-log.sh. All run in every job, so they start few programs.
# The first argument is "cores" if core dumps are to be caught.

# Prints the mark in the kernel's log, or nothing if the log cannot be read.
start_kernel_checks() {
    [ "$1" != cores ] || catch_cores
    mark_kernel_log
}

# The second argument is the mark. Prints the core dumps, the line "--", and the suspect lines of the kernel's log.
finish_kernel_checks() {
    mark=$2
    # The trap saves the log even if gathering the core dumps fails, as it may on a full disk.
    trap 'echo --; [ -z "$mark" ] || finish_kernel_log "$mark"' EXIT
    [ "$1" != cores ] || gather_cores
}

# Prints the same as finish_kernel_checks, but changes nothing, since the job goes on.
preview_kernel_checks() {
    [ "$1" != cores ] || list_cores
    echo --
    [ -z "$2" ] || preview_kernel_log "$2"
}
