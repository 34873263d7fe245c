package io.loligo.runner.results.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.net.UrlEscapers;
import io.loligo.facets.Environment;
import io.loligo.facets.InputException;
import io.loligo.facets.Words;
import io.loligo.facets.site.ReportSettings;
import io.loligo.facets.yaml.Mapping;
import io.loligo.facets.yaml.TextFile;
import io.loligo.facets.yaml.YamlWriter;
import io.loligo.provisioner.UnavailableException;
import io.loligo.runner.findings.Cases;
import io.loligo.runner.findings.Findings;
import io.loligo.runner.findings.TestCase;
import io.loligo.runner.results.Results;
import io.loligo.runner.secrets.Redactor;
import io.loligo.runner.store.Store;
import io.loligo.runner.store.StoredJob;
import io.loligo.runner.store.StoredRun;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.Session;
import jakarta.mail.Transport;
import jakarta.mail.internet.AddressException;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeMessage;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import org.apache.commons.lang3.StringUtils;

/** Sends plain-text mail through the site's SMTP server. As a follower, it implements {@code email-on-error}. */
public final class Mail implements ResultListener {
    private static final String TIMEOUT_MILLIS = "30000";
    private static final int LONGEST_SUBJECT = 200;

    private final ReportSettings settings;
    private final Store store;

    public Mail(ReportSettings settings, Store store) {
        this.settings = settings;
        this.store = store;
    }

    /** Checks the addresses and the SMTP settings before a run, without contacting the server. */
    public void check(String recipients) {
        addresses(recipients);
        password(smtp());
    }

    /** Checks only the addresses, for mail that another host is to send. */
    public static void checkAddresses(String recipients) {
        addresses(recipients);
    }

    public void sendResults(Results results, String recipients) {
        send(recipients, ResultsText.subject(results.run()), ResultsText.of(results, page(results.run())));
    }

    public Optional<String> page(StoredRun run) {
        return settings.page()
                .map(url -> url.replaceAll("/+$", "") + "/runs/"
                        + UrlEscapers.urlPathSegmentEscaper().escape(run.name()));
    }

    @Override
    public void changed(StoredRun run, StoredJob job) {
        if (job.closed() && job.isFailure() && job.startedAt().isPresent()) {
            Mapping config = Redactor.URLS.config(store.jobs().asPlanned(job).config());
            config.text("email-on-error")
                    .ifPresent(recipients -> send(
                            recipients,
                            "Teuthology error -- " + job.detail(),
                            YamlWriter.write(Json.tree(ResultsJson.JobResult.of(job, failedCases(job))))
                                    + page(run)
                                            .map(url -> "\n" + url + "/jobs/" + job.id() + "\n")
                                            .orElse("") + "\n" + YamlWriter.write(config)));
        }
    }

    private Cases failedCases(StoredJob job) {
        return Cases.of(store.jobs().cases(job, 0, Findings.MAX_FAILED_CASES).stream()
                .filter(each -> each.status() == TestCase.Status.FAIL)
                .toList());
    }

    private void send(String recipients, String subject, String body) {
        ReportSettings.Smtp smtp = smtp();
        String secure = Boolean.toString(smtp.security() == ReportSettings.Security.STARTTLS);
        Properties properties = new Properties();
        Map.of(
                        "host",
                        smtp.host(),
                        "port",
                        Integer.toString(smtp.port()),
                        "localhost",
                        Environment.hostName(),
                        "starttls.enable",
                        secure,
                        "starttls.required",
                        secure,
                        "ssl.enable",
                        Boolean.toString(smtp.security() == ReportSettings.Security.TLS),
                        "ssl.checkserveridentity",
                        "true",
                        "connectiontimeout",
                        TIMEOUT_MILLIS,
                        "timeout",
                        TIMEOUT_MILLIS,
                        "writetimeout",
                        TIMEOUT_MILLIS)
                .forEach((key, value) -> properties.setProperty("mail.smtp." + key, value));
        String sender =
                settings.sender().contains("@") ? settings.sender() : settings.sender() + "@" + Environment.hostName();
        properties.setProperty("mail.from", sender);
        try {
            MimeMessage message = new MimeMessage(Session.getInstance(properties));
            message.setFrom(addresses(sender)[0]);
            message.setRecipients(Message.RecipientType.TO, addresses(recipients));
            message.setSubject(
                    StringUtils.abbreviate(
                            StringUtils.normalizeSpace(Redactor.URLS.text(Words.plain(subject))), LONGEST_SUBJECT),
                    UTF_8.name());
            message.setText(Redactor.URLS.text(Words.plain(body)), UTF_8.name());
            Transport.send(message, smtp.user().orElse(null), password(smtp).orElse(null));
        } catch (MessagingException e) {
            throw new UnavailableException(
                    "Cannot send mail through " + smtp.host() + ":" + smtp.port() + ": "
                            + Words.cause(e).strip() + ". Check 'smtp' in the site file.",
                    e);
        }
    }

    private ReportSettings.Smtp smtp() {
        return settings.smtp()
                .orElseThrow(
                        () -> new InputException("Mail needs a server. Add 'smtp: {host: ...}' to the site file."));
    }

    private static Optional<String> password(ReportSettings.Smtp smtp) {
        return smtp.passwordFile()
                .map(file -> TextFile.read(file, file.toString()).text().strip());
    }

    private static InternetAddress[] addresses(String list) {
        try {
            if (!list.matches("[^\\p{Cc}]*[^\\p{Cc}\\s,][^\\p{Cc}]*")) {
                throw new AddressException("it is empty, or has more than one line");
            }
            return InternetAddress.parse(list, true);
        } catch (AddressException e) {
            throw new InputException(
                    "'" + StringUtils.normalizeSpace(list) + "' is not a list of mail addresses: " + Words.cause(e)
                            + ".",
                    e);
        }
    }
}
