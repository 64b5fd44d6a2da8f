package dev.lookaside.demo.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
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
import org.springframework.web.util.pattern.PathPattern;
import org.springframework.web.util.pattern.PathPatternParser;
import reactor.core.publisher.Mono;

/** Refuses an admin call that changes something, unless it carries the token. */
@Component
final class TokenFilter implements WebFilter {
    private static final String VARIABLE = "LOOKASIDE_ADMIN_TOKEN";
    private static final PathPattern ADMIN = PathPatternParser.defaultInstance.parse("/actuator/**");

    private final String token = System.getenv().getOrDefault(VARIABLE, "");

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        ServerHttpRequest request = exchange.getRequest();
        if (request.getMethod().equals(HttpMethod.GET)
                || request.getMethod().equals(HttpMethod.HEAD)
                || !ADMIN.matches(request.getPath().pathWithinApplication())) {
            return chain.filter(exchange);
        }
        if (token.isEmpty()) {
            return refuse(exchange.getResponse(), HttpStatus.FORBIDDEN, "start the frontend with " + VARIABLE + " set");
        }
        String sent = String.valueOf(request.getHeaders().getFirst(HttpHeaders.AUTHORIZATION));
        return MessageDigest.isEqual(sent.getBytes(UTF_8), ("Bearer " + token).getBytes(UTF_8))
                ? chain.filter(exchange)
                : refuse(exchange.getResponse(), HttpStatus.UNAUTHORIZED, "send " + VARIABLE + " as a bearer token");
    }

    private static Mono<Void> refuse(ServerHttpResponse response, HttpStatus status, String advice) {
        response.setStatusCode(status);
        response.getHeaders().setContentType(MediaType.APPLICATION_JSON);
        byte[] body = ("{\"error\":\"" + advice + "\"}").getBytes(UTF_8);
        return response.writeWith(Mono.just(response.bufferFactory().wrap(body)));
    }
}
