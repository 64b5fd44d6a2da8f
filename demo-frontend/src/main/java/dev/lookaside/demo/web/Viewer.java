package dev.lookaside.demo.web;

import org.springframework.http.HttpCookie;
import org.springframework.http.ResponseCookie;
import org.springframework.web.server.ServerWebExchange;

/** Which sample user a browser acts as. The demo has no passwords: anyone may be anyone. */
final class Viewer {
    private static final String COOKIE = "lookaside-viewer";
    private static final long FIRST = 1;

    private Viewer() {}

    static long of(ServerWebExchange exchange) {
        HttpCookie cookie = exchange.getRequest().getCookies().getFirst(COOKIE);
        return cookie != null && cookie.getValue().matches("[0-9]{1,18}") ? Long.parseLong(cookie.getValue()) : FIRST;
    }

    static void become(long user, ServerWebExchange exchange) {
        exchange.getResponse()
                .addCookie(ResponseCookie.from(COOKIE, String.valueOf(user))
                        .path("/")
                        .httpOnly(true)
                        .sameSite("Lax")
                        .build());
    }
}
