package io.loligo.provisioner.system;

import com.google.common.net.InetAddresses;
import java.math.BigInteger;
import java.net.InetAddress;

/** Matches IP addresses against CIDR ranges, such as {@code 192.0.2.0/24}. */
public final class AddressRanges {
    private AddressRanges() {}

    /**
     * Whether the range contains the address. A bare address is a range of one, and an invalid range contains nothing.
     */
    public static boolean contains(String range, InetAddress address) {
        String[] parts = range.split("/", 2);
        if (!InetAddresses.isInetAddress(parts[0]) || (parts.length == 2 && !parts[1].matches("[0-9]{1,3}"))) {
            return false;
        }
        byte[] network = InetAddresses.forString(parts[0]).getAddress();
        int hostBits = parts.length == 2 ? network.length * Byte.SIZE - Integer.parseInt(parts[1]) : 0;
        return network.length == address.getAddress().length
                && new BigInteger(1, network)
                                .xor(new BigInteger(1, address.getAddress()))
                                .bitLength()
                        <= hostBits;
    }
}
