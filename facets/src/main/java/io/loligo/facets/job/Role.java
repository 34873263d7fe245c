package io.loligo.facets.job;

/** A part that a node plays: {@code type.id} or {@code cluster.type.id}. */
public record Role(String name) {
    /** Such as {@code osd}. A role with no dot is its own type. */
    public String type() {
        String[] parts = name.split("\\.", 3);
        return parts[parts.length == 3 ? 1 : 0];
    }

    /** What follows its type. */
    public String id() {
        String[] parts = name.split("\\.", 3);
        return parts[parts.length - 1];
    }

    public String cluster() {
        String[] parts = name.split("\\.", 3);
        return parts.length == 3 ? parts[0] : "ceph";
    }

    /** By its whole name, or by its type. */
    public boolean answersTo(String wanted) {
        return name.equals(wanted) || type().equals(wanted);
    }

    @Override
    public String toString() {
        return name;
    }
}
