package dev.lookaside.router.config;

/** Where in a config a value was written. */
record Place(String file, int line, String path) {
    Place field(String name, int fieldLine) {
        return new Place(file, fieldLine, path + '.' + name);
    }

    Place element(int index, int elementLine) {
        return new Place(file, elementLine, path + '[' + index + ']');
    }

    String describe(String problem) {
        return file + ':' + line + ": " + path + ": " + problem;
    }
}
