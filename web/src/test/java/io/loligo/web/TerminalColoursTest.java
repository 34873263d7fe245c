package io.loligo.web;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TerminalColoursTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            a^[1;31mb^[22mc^[md          | a= b=ansi-red+ansi-bold c=ansi-red d=
            ^[38;5;46ma^[48;2;200;0;0mb  | a=ansi-green b=ansi-green+ansi-on-red
            ^[92ma^[39mb^[2Kc            | a=ansi-green bc=
            ^[38;5ma^[99999999999mb      | a=ansi-grey b=
            """)
    void codesBecomeStyles(String line, String parts) {
        assertThat(TerminalColours.parse(line.replace('^', '\u001b')).stream()
                        .map(part -> part.text() + "=" + part.style().replace(' ', '+')))
                .containsExactly(parts.split(" "));
    }
}
