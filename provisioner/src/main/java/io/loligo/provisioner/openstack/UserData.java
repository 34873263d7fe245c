package io.loligo.provisioner.openstack;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.yaml.TextFile;
import io.loligo.facets.yaml.YamlReader;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.provisioner.OperatingSystem;
import java.nio.file.Path;
import java.util.Base64;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Builds the user data for cloud-init. It holds no secrets. */
final class UserData {
    /** The size limit in bytes before encoding. Nova accepts 65,535 bytes of base64. */
    private static final int LONGEST = 49_000;

    private static final String BOUNDARY = "loligo-part";

    /** The MIME subtype of each cloud-init format, keyed by the start of the format's first line. */
    private static final Map<String, String> TYPES = Map.of(
            "#cloud-config", "cloud-config",
            "#cloud-config-archive", "cloud-config-archive",
            "#!", "x-shellscript",
            "#cloud-boothook", "cloud-boothook",
            "#include", "x-include-url",
            "#include-once", "x-include-once-url",
            "#part-handler", "part-handler",
            "## template: jinja", "jinja2");

    /** Matches a template placeholder. A name in braces after a dollar sign is a shell variable, and does not match. */
    private static final String NAME = "(?<!\\$)\\{(username|nameserver|lab_domain|up)}";

    private UserData() {}

    /**
     * Returns user data that makes the site's login the image's default user, who also gets the keypair. The site's own
     * user data, if any, comes first.
     */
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
        String all = "Content-Type: multipart/mixed; boundary=\"" + BOUNDARY + "\"\nMIME-Version: 1.0\n"
                + sitePart(filledIn(TextFile.read(file, file.toString()).text(), file, options), file)
                + part("cloud-config", "#cloud-config\n" + YamlWriter.write(config))
                + "\n--" + BOUNDARY + "--\n";
        if (all.getBytes(UTF_8).length > LONGEST) {
            throw new InputException(file + " is too large for user data, of which nova takes " + LONGEST
                    + " bytes. Move some of it to the site's 'prepare'.");
        }
        return all;
    }

    /**
     * Fills in the placeholders. Teuthology's files are templates for Python's {@code format}, in which a doubled brace
     * stands for one; in a file that is not such a template, other braces are left alone.
     */
    private static String filledIn(String text, Path file, BootOptions options) {
        Map<String, Optional<String>> values = Map.of(
                "username", Optional.of(options.login().user()),
                "nameserver", options.cloud().nameserver(),
                "lab_domain", options.cloud().labDomain(),
                "up", Optional.of("The system is finally up"));
        Pattern template = Pattern.compile("\\{\\{|}}|" + NAME);
        boolean isTemplate = !text.startsWith("## template")
                && template.matcher(text).results().anyMatch(found -> found.group(1) != null)
                && template.matcher(text).replaceAll("").matches("[^{}]*");
        return (isTemplate ? template : Pattern.compile(NAME))
                .matcher(text)
                .replaceAll(found -> Matcher.quoteReplacement(
                        found.group(1) == null
                                ? found.group().substring(1)
                                : requireNonNull(values.get(found.group(1)))
                                        .orElseThrow(() -> new InputException(file + " has " + found.group()
                                                + ", but the site file gives no value for it. Add '"
                                                + (found.group(1).equals("nameserver") ? "openstack." : "")
                                                + found.group(1) + "' there."))));
    }

    private static String sitePart(String text, Path file) {
        if (text.matches("(?is)(Content-Type|MIME-Version):.*")) {
            // A MIME message with its own headers becomes a nested part, which cloud-init also processes.
            return "\n--" + BOUNDARY + "\n" + text;
        }
        String type = TYPES.entrySet().stream()
                .filter(kind -> text.stripLeading().startsWith(kind.getKey()))
                .max(Comparator.comparingInt(kind -> kind.getKey().length()))
                .map(Map.Entry::getValue)
                .orElseThrow(
                        () -> new InputException(
                                file
                                        + ": user data must start with #cloud-config, #! or another first line that cloud-init knows."));
        if (type.equals("cloud-config")) {
            YamlReader.parse(text, file.toString());
        }
        return part(type, text.stripLeading());
    }

    /**
     * Builds one MIME part, in base64 unless it is plain ASCII. Without a transfer encoding, cloud-init's parser
     * corrupts other characters.
     */
    private static String part(String type, String text) {
        String head = "\n--" + BOUNDARY + "\nContent-Type: text/" + type + "; charset=\"utf-8\"\n";
        return text.matches("\\p{ASCII}*") && !text.contains(BOUNDARY)
                ? head + "\n" + text
                : head + "Content-Transfer-Encoding: base64\n\n"
                        + Base64.getMimeEncoder(76, new byte[] {'\n'}).encodeToString(text.getBytes(UTF_8));
    }
}
