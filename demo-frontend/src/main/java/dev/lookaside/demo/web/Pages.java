package dev.lookaside.demo.web;

import com.samskivert.mustache.Mustache;
import com.samskivert.mustache.Template;
import java.io.InputStreamReader;
import java.io.Reader;
import org.springframework.core.io.ClassPathResource;

/** Renders templates inside the site's layout. Mustache escapes every value, so users' text stays text. */
@Component
final class Pages {
    private static final Mustache.Compiler COMPILER = Mustache.compiler().withLoader(Pages::open);

    private final Map<String, Template> templates = new HashMap<>();
    private final Place place;

    Pages(Place place) throws IOException {
        this.place = place;
        for (String name : List.of("feed", "profile", "post", "problem")) {
            try (Reader source = open(name)) {
                templates.put(name, COMPILER.compile(source));
            }
        }
    }

    Mono<String> render(String template, Mono<Map<String, Object>> content) {
        return content.switchIfEmpty(Mono.error(() -> Problems.notFound()))
                .publishOn(Schedulers.parallel())
                .map(values -> render(template, values));
    }

    String render(String template, Map<String, Object> content) {
        Map<String, Object> model = new HashMap<>(content);
        model.put("place", place);
        return requireNonNull(templates.get(template)).execute(model);
    }

    private static Reader open(String name) throws IOException {
        return new InputStreamReader(new ClassPathResource("templates/" + name + ".html").getInputStream(), UTF_8);
    }
}
