package org.twrelay.app.report;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.List;
import java.util.Locale;
import org.twrelay.app.console.Console;
import org.twrelay.app.console.Table;
import org.twrelay.bridge.internal.file.Json;

/**
 * One line of a test or an examination.
 *
 * @param cure empty where there is nothing to do
 */
public record Finding(String name, Verdict verdict, String result, String cure) {
    /** Only a failure changes the exit status. */
    public enum Verdict {
        PASS,
        WARN,
        FAIL
    }

    public static Finding pass(String name, String result) {
        return new Finding(name, Verdict.PASS, result, "");
    }

    public static Finding require(String name, boolean good, String result, String cure) {
        return good ? pass(name, result) : new Finding(name, Verdict.FAIL, result, cure);
    }

    public static Finding advise(String name, boolean good, String result, String cure) {
        return good ? pass(name, result) : new Finding(name, Verdict.WARN, result, cure);
    }

    public static boolean allPass(List<Finding> findings) {
        return findings.stream().noneMatch(finding -> finding.verdict == Verdict.FAIL);
    }

    public static ObjectNode toJson(List<Finding> findings) {
        ObjectNode root = Json.object().put("pass", allPass(findings));
        ArrayNode checks = root.putArray("checks");
        findings.forEach(finding -> checks.addObject()
                .put("name", finding.name)
                .put("verdict", finding.verdict.name().toLowerCase(Locale.ROOT))
                .put("result", finding.result)
                .put("cure", finding.cure));
        return root;
    }

    public static void print(List<Finding> findings, Console console) {
        Table table = new Table();
        for (Finding finding : findings) {
            table.add(finding.verdict.name(), finding.name, finding.result);
            if (!finding.cure.isEmpty()) {
                table.add("", "", "-> " + finding.cure);
            }
        }
        table.print(console);
    }
}
