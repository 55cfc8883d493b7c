package org.twrelay.bridge.internal.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Trees are read and written as by Jackson's own mapper. */
class JsonTest {
    private final ObjectMapper mapper = new ObjectMapper(Json.FACTORY.copy());

    @ParameterizedTest
    @ValueSource(
            strings = {
                "[0, -1, 2147483648, 9223372036854775808, 1.0, 0.1, -0.0, 1e999, 5e-324, NaN, -Infinity]",
                "{\"a\": {\"b\": [[], {}, null, true, false,],}, \"\": \"\\u00b5 \\n\", /* again */ \"a\": [2]} 7",
                "{\"a\": {\"b\": [[], {}, null, true, false]}}",
                "\"alone\"",
                "null"
            })
    void everyKindOfValueIsReadAndWrittenAlike(String text, @TempDir Path folder) throws IOException {
        JsonNode tree = Json.read(text.getBytes(UTF_8));
        assertThat(tree).isEqualTo(mapper.readTree(text));
        Json.replace(folder.resolve("a"), tree);
        assertThat(folder.resolve("a"))
                .content(UTF_8)
                .isEqualTo(mapper.writerWithDefaultPrettyPrinter().writeValueAsString(tree) + "\n");
    }

    @Test
    void anEmptyTextHasNoValue() throws IOException {
        assertThat(Json.read(" \n".getBytes(UTF_8)).isMissingNode()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"{", "[1, 2", "{\"a\"", "{\"a\": ", "{\"a\": }", "[1}", "]", "\"open"})
    void aTextThatIsCutOrDamagedIsRefused(String text) {
        assertThatThrownBy(() -> Json.read(text.getBytes(UTF_8))).isInstanceOf(JsonProcessingException.class);
    }

    @Test
    void deepNestingIsRefusedBeforeItFillsTheStack() {
        assertThatThrownBy(() -> Json.read("[".repeat(100_000).getBytes(UTF_8))).hasMessageContaining("nesting");
    }
}
