package dev.lookaside.router.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import org.springframework.http.HttpHeaders;
import org.springframework.http.HttpMethod;
import org.springframework.http.HttpStatus;
import org.springframework.http.MediaType;
import org.springframework.http.server.reactive.ServerHttpResponse;
import org.springframework.stereotype.Component;
import org.springframework.web.server.ServerWebExchange;
import org.springframework.web.server.WebFilter;
import org.springframework.web.server.WebFilterChain;
import reactor.core.publisher.Mono;

/** Lets through the calls that only read, and those that bring the token. */
@Component
final class TokenFilter implements WebFilter {
    private static final String VARIABLE = "LOOKASIDE_ADMIN_TOKEN";

    private final String token = System.getenv().getOrDefault(VARIABLE, "").strip();

    @Override
    public Mono<Void> filter(ServerWebExchange exchange, WebFilterChain chain) {
        HttpMethod method = exchange.getRequest().getMethod();
        if (method.equals(HttpMethod.GET) || method.equals(HttpMethod.HEAD)) {
            return chain.filter(exchange);
        }
        if (token.isEmpty()) {
            return refuse(exchange, HttpStatus.FORBIDDEN, "start the router with " + VARIABLE + " to allow changes");
        }
        String given = String.valueOf(exchange.getRequest().getHeaders().getFirst(HttpHeaders.AUTHORIZATION));
        return MessageDigest.isEqual(given.getBytes(UTF_8), ("Bearer " + token).getBytes(UTF_8))
                ? chain.filter(exchange)
                : refuse(exchange, HttpStatus.UNAUTHORIZED, "send the admin token as Authorization: Bearer");
    }

    private static Mono<Void> refuse(ServerWebExchange exchange, HttpStatus status, String advice) {
        ServerHttpResponse response = exchange.getResponse();
        response.setStatusCode(status);
        response.getHeaders().setContentType(MediaType.APPLICATION_JSON);
        byte[] body = ("{\"error\":\"" + advice + "\"}").getBytes(UTF_8);
        return response.writeWith(Mono.just(response.bufferFactory().wrap(body)));
    }
}
