package io.loligo.runner.remote.ssh;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.sshd.client.session.ClientSession;
import org.apache.sshd.sftp.client.SftpClient;
import org.apache.sshd.sftp.client.SftpClientFactory;
import org.apache.sshd.sftp.common.SftpConstants;
import org.apache.sshd.sftp.common.SftpException;

/** Files on a machine. A relative path starts in the login's home directory. */
public final class Sftp implements AutoCloseable {
    private final SftpClient client;
    private final Runnable onClose;

    Sftp(ClientSession session, Runnable onClose) throws IOException {
        this.client = SftpClientFactory.instance().createSftpClient(session);
        this.onClose = onClose;
    }

    public boolean isDirectory(String path) throws IOException {
        try {
            return client.stat(path).isDirectory();
        } catch (SftpException e) {
            if (e.getStatus() == SftpConstants.SSH_FX_NO_SUCH_FILE
                    || e.getStatus() == SftpConstants.SSH_FX_NO_SUCH_PATH) {
                return false;
            }
            throw e;
        }
    }

    /** The directory's parent must exist. */
    public void ensureDirectory(String path) throws IOException {
        if (!isDirectory(path)) {
            client.mkdir(path);
        }
    }

    public void put(Path file, String path) throws IOException {
        try (OutputStream out = client.write(path)) {
            Files.copy(file, out);
        }
    }

    @Override
    public void close() throws IOException {
        onClose.run();
        client.close();
    }
}
