package dev.lookaside.router.config.json;

/** Where in a config a value was written. */
public record Place(String file, int line, String path) {
    Place field(String name, int fieldLine) {
        return new Place(file, fieldLine, path + '.' + name);
    }

    Place element(int index, int elementLine) {
        return new Place(file, elementLine, path + '[' + index + ']');
    }

    public String describe(String problem) {
        return (file + ':' + line + ": " + path + ": " + problem).replaceAll("\\p{Cntrl}", " ");
    }
}
