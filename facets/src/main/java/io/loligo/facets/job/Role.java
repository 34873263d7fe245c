package io.loligo.facets.job;

/** A part that a node plays: {@code type.id} or {@code cluster.type.id}. */
public record Role(String name) {
    /** Returns the role's type, such as {@code osd}. If the name has no dot, the type is the whole name. */
    public String type() {
        String[] parts = name.split("\\.", 3);
        return parts[parts.length == 3 ? 1 : 0];
    }

    /** Returns the part of the name after the type, or the whole name if it has no dot. */
    public String id() {
        String[] parts = name.split("\\.", 3);
        return parts[parts.length - 1];
    }

    public String cluster() {
        String[] parts = name.split("\\.", 3);
        return parts.length == 3 ? parts[0] : "ceph";
    }

    /** Whether {@code wanted} is this role's full name or its type. */
    public boolean answersTo(String wanted) {
        return name.equals(wanted) || type().equals(wanted);
    }

    @Override
    public String toString() {
        return name;
    }
}
