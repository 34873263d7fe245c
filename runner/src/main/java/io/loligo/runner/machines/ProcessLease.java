package io.loligo.runner.machines;

/** This process's right to the jobs and locks that it holds. Another process takes those if this one falls silent. */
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

    /** If a renewal is overdue, this waits a moment for the store's answer. With no answer the lease counts as held. */
    boolean isLost();
}
