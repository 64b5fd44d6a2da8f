package dev.lookaside.demo.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.server.reactive.ServerHttpRequest;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.stereotype.Component;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/**
 * Refuses a form that another site made a browser send. Browsers say where a request comes from in headers that a page
 * cannot set, so no token is needed; a request with neither header is not a browser's, and passes.
 */
@Component
final class SameOriginFilter implements WebFilter {
    private static final String CONTENT_POLICY =
            "default-src 'self'; style-src-attr 'unsafe-inline'; form-action 'self'; frame-ancestors 'none'";
    private static final byte[] REFUSAL = "This form was sent from another site.\n".getBytes(UTF_8);

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        ServerHttpRequest request = exchange.getRequest();
        ServerHttpResponse response = exchange.getResponse();
        response.getHeaders().set("Content-Security-Policy", CONTENT_POLICY);
        response.getHeaders().set("X-Content-Type-Options", "nosniff");
        boolean onlyReads = request.getMethod().equals(HttpMethod.GET)
                || request.getMethod().equals(HttpMethod.HEAD);
        if (onlyReads || isFromHere(request.getHeaders())) {
            return chain.filter(exchange);
        }
        response.setStatusCode(HttpStatus.FORBIDDEN);
        response.getHeaders().setContentType(MediaType.TEXT_PLAIN);
        return response.writeWith(Mono.just(response.bufferFactory().wrap(REFUSAL)));
    }

    private static boolean isFromHere(HttpHeaders headers) {
        String site = headers.getFirst("Sec-Fetch-Site");
        if (site != null) {
            return site.equals("same-origin") || site.equals("none");
        }
        String origin = headers.getOrigin();
        return origin == null || origin.replaceFirst("^https?://", "").equals(headers.getFirst(HttpHeaders.HOST));
    }
}
