package dev.lookaside.router.config;

import dev.lookaside.router.hash.Spooky;
import java.net.InetAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.util.Arrays;
import java.util.Comparator;

/** A number of 32 unsigned bits that stays the same for a host: a hash of its lowest address that others can reach. */
final class HostId {
    static final long VALUE = find();

    private HostId() {}

    private static long find() {
        try {
            return NetworkInterface.networkInterfaces()
                    .flatMap(NetworkInterface::inetAddresses)
                    .filter(address -> !address.isLoopbackAddress() && !address.isLinkLocalAddress())
                    .map(InetAddress::getAddress)
                    .min(Comparator.<byte[]>comparingInt(bytes -> bytes.length).thenComparing(Arrays::compareUnsigned))
                    .map(bytes -> Spooky.hash32(bytes, bytes.length, 0))
                    .orElse(0L);
        } catch (SocketException noInterfaces) {
            return 0;
        }
    }
}
