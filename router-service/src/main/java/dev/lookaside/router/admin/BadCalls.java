package dev.lookaside.router.admin;

import java.util.Map;
import org.springframework.http.ResponseEntity;
import org.springframework.web.bind.annotation.ExceptionHandler;
import org.springframework.web.bind.annotation.RestControllerAdvice;
import org.springframework.web.server.ServerWebInputException;

/** Tells a caller what was wrong with the call. */
@RestControllerAdvice
final class BadCalls {
    @ExceptionHandler({IllegalArgumentException.class, ServerWebInputException.class})
    ResponseEntity<Map<String, String>> explain(RuntimeException problem) {
        String reason = problem instanceof ServerWebInputException input ? input.getReason() : problem.getMessage();
        return ResponseEntity.badRequest().body(Map.of("error", String.valueOf(reason)));
    }
}
