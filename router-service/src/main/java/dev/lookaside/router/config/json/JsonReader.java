package dev.lookaside.router.config.json;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.json.JsonFactory;
import tools.jackson.core.json.JsonReadFeature;

/** Reads JSON with comments and trailing commas, as mcrouter does, and keeps each value's place. */
public final class JsonReader {
    private static final JsonFactory JSON = JsonFactory.builder()
            .enable(JsonReadFeature.ALLOW_JAVA_COMMENTS, JsonReadFeature.ALLOW_TRAILING_COMMA)
            .build();

    private final JsonParser parser;

    private final Consumer<String> warnings;

    private JsonReader(JsonParser parser, Consumer<String> warnings) {
        this.parser = parser;
        this.warnings = warnings;
    }

    public static Node read(String file, String text, Consumer<String> warnings) {
        try (JsonParser parser = JSON.createParser(ObjectReadContext.empty(), text)) {
            if (parser.nextToken() == null) {
                throw new ConfigException(file + ": the config is empty");
            }
            JsonReader reader = new JsonReader(parser, warnings);
            Node root = reader.value(new Place(file, reader.line(), "$"));
            if (parser.nextToken() != null) {
                throw new ConfigException(file + ':' + reader.line() + ": there is more after the config's end");
            }
            return root;
        } catch (JacksonException e) {
            String line = e.getLocation() == null ? "" : ":" + e.getLocation().getLineNr();
            String cause = e.getOriginalMessage().replaceAll("\\s*\\((start marker|for \\w+ starting) at .*", "");
            throw new ConfigException(file + line + ": not valid JSON: " + cause);
        }
    }

    private Node value(Place place) {
        Object value = switch (parser.currentToken()) {
            case START_OBJECT -> object(place);
            case START_ARRAY -> array(place);
            case VALUE_STRING -> readable(parser.getString(), place);
            case VALUE_NUMBER_INT -> parser.getLongValue();
            case VALUE_NUMBER_FLOAT -> parser.getDoubleValue();
            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            default -> null;
        };
        return new Node(value, place);
    }

    private Map<String, Node> object(Place place) {
        Map<String, Node> fields = new LinkedHashMap<>();
        for (String name = parser.nextName(); name != null; name = parser.nextName()) {
            parser.nextToken();
            Node field = value(place.field(name, line()));
            if (fields.put(readable(name, field.place()), field) != null) {
                warnings.accept(field.place().describe("this field is given twice; the last one counts"));
            }
        }
        return fields;
    }

    private List<Node> array(Place place) {
        List<Node> elements = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            elements.add(value(place.element(elements.size(), line())));
        }
        return elements;
    }

    /** Bytes of another encoding do no harm in a comment, but a key prefix or a name with them would never match. */
    private static String readable(String text, Place place) {
        if (text.indexOf('\uFFFD') >= 0) {
            throw new ConfigException(place.describe("this text is not valid UTF-8; save the file as UTF-8"));
        }
        return text;
    }

    private int line() {
        return parser.currentTokenLocation().getLineNr();
    }
}
