package io.loligo.runner.machines;

/** This process's claim on its jobs and locks. If it stops renewing the lease, another process takes them over. */
public interface ProcessLease {
    /** For a process that holds nothing which another could take. */
    ProcessLease NONE = new ProcessLease() {
        @Override
        public String id() {
            return "";
        }

        @Override
        public boolean isLost() {
            return false;
        }
    };

    String id();

    /**
     * Whether the lease has been taken away. If a renewal is overdue, waits briefly for the store, and assumes that the
     * lease is still held if no answer comes.
     */
    boolean isLost();
}
