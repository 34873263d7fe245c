package io.loligo.provisioner.openstack;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.yaml.TextFile;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.provisioner.OperatingSystem;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** What cloud-init is told. It holds nothing secret. */
final class UserData {
    /** Nova takes 65,535 bytes of base64. */
    private static final int LONGEST = 49_000;

    private static final Map<String, String> TYPES =
            Map.of("#cloud-config", "cloud-config", "#!", "x-shellscript", "#cloud-boothook", "cloud-boothook");

    private UserData() {}

    /** Makes the site's login the image's default user, who also gets the keypair. The site's own comes first. */
    static String of(BootOptions options, OperatingSystem system) {
        Map<String, Object> config = new LinkedHashMap<>();
        config.put("user", Map.of("name", options.login().user()));
        config.put("ssh_authorized_keys", List.of(options.login().publicKey()));
        config.put("manage_etc_hosts", "localhost");
        if (options.cloud().userData().isEmpty()) {
            return "#cloud-config\n" + YamlWriter.write(config);
        }
        config.put("merge_how", "list(append)+dict(no_replace,recurse_list)+str()");
        Path file = Environment.ofProcess()
                .path(options.cloud()
                        .userData()
                        .get()
                        .replace("{os_type}", system.type().orElse("default"))
                        .replace("{os_version}", system.version().orElse("default")));
        String site = TextFile.read(file, file.toString())
                .text()
                .replace("{username}", options.login().user())
                .replace("{nameserver}", options.cloud().nameserver().orElse("{nameserver}"))
                .replace("{up}", "The system is finally up");
        String type = TYPES.entrySet().stream()
                .filter(kind -> site.startsWith(kind.getKey()))
                .map(Map.Entry::getValue)
                .findFirst()
                .orElseThrow(() ->
                        new InputException(file + ": user data must start with #cloud-config, #cloud-boothook or #!."));
        if (type.equals("cloud-config")) {
            YamlReader.parse(site, file.toString());
        }
        String all = "Content-Type: multipart/mixed; boundary=\"loligo-part\"\nMIME-Version: 1.0\n" + part(type, site)
                + part("cloud-config", "#cloud-config\n" + YamlWriter.write(config)) + "\n--loligo-part--\n";
        if (all.getBytes(UTF_8).length > LONGEST) {
            throw new InputException(file + " is too large for user data, of which nova takes " + LONGEST
                    + " bytes. Move some of it to the site's 'prepare'.");
        }
        return all;
    }

    private static String part(String type, String text) {
        return "\n--loligo-part\nContent-Type: text/" + type + "; charset=\"utf-8\"\n\n" + text;
    }
}
