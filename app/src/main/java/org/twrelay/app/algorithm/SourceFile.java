package org.twrelay.app.algorithm;

import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.FileObject;
import javax.tools.ForwardingJavaFileManager;
import javax.tools.JavaCompiler;
import javax.tools.JavaFileManager;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import org.twrelay.InputException;
import org.twrelay.bridge.internal.file.Messages;
import org.twrelay.bridge.internal.file.TextFile;

/** One Java file, compiled in memory against twrelay and its libraries. A runtime without javac cannot load this. */
final class SourceFile {
    /** Later errors mostly follow from the first few. */
    private static final int MOST_ERRORS = 5;

    private final Path file;
    private final String text;
    private final Map<String, ByteArrayOutputStream> classes = new TreeMap<>();

    /** @throws InputException with each error's line */
    SourceFile(Path file) {
        this.file = file;
        JavaCompiler compiler = ToolProvider.getSystemJavaCompiler();
        DiagnosticCollector<JavaFileObject> found = new DiagnosticCollector<>();
        try (BufferedReader reader = TextFile.open(file, file.toString());
                JavaFileManager files =
                        inMemory(compiler.getStandardFileManager(found, Locale.ROOT, StandardCharsets.UTF_8))) {
            text = reader.lines().collect(Collectors.joining("\n"));
            List<String> options = List.of("-g", "-proc:none", "-implicit:none", "-Xlint:none");
            if (!compiler.getTask(Writer.nullWriter(), files, found, options, null, List.of(source()))
                    .call()) {
                throw new InputException(found.getDiagnostics().stream()
                        .filter(diagnostic -> diagnostic.getKind() == Diagnostic.Kind.ERROR)
                        .limit(MOST_ERRORS)
                        .map(this::describe)
                        .collect(Collectors.joining("\n")));
            }
        } catch (IOException e) {
            throw Messages.unreadable(file, e);
        }
    }

    List<String> classNames() {
        return List.copyOf(classes.keySet());
    }

    /** The classes of each loader have static fields of their own. */
    ClassLoader newLoader() {
        return new ClassLoader(JavaCode.LOADER_NAME, SourceFile.class.getClassLoader()) {
            @Override
            protected Class<?> findClass(String name) throws ClassNotFoundException {
                ByteArrayOutputStream code = classes.get(name);
                if (code == null) {
                    throw new ClassNotFoundException(name);
                }
                return defineClass(name, code.toByteArray(), 0, code.size());
            }
        };
    }

    private String describe(Diagnostic<?> error) {
        String message = error.getMessage(Locale.ROOT)
                .lines()
                .map(line -> line.strip().replaceAll(" +", " "))
                .collect(Collectors.joining(", "));
        return text.lines()
                .skip(Math.max(0, error.getLineNumber() - 1))
                .findFirst()
                .map(line -> file + ":" + error.getLineNumber() + ": " + message + "; mend: " + line.strip())
                .orElse(file + ": " + message);
    }

    private JavaFileObject source() {
        return new SimpleJavaFileObject(file.toUri(), JavaFileObject.Kind.SOURCE) {
            @Override
            public CharSequence getCharContent(boolean ignoreEncodingErrors) {
                return text;
            }

            /** A copy such as mine-v2.java need not be named after its class. */
            @Override
            public boolean isNameCompatible(String simpleName, Kind kind) {
                return kind == Kind.SOURCE && !simpleName.endsWith("-info");
            }
        };
    }

    private JavaFileManager inMemory(JavaFileManager standard) {
        return new ForwardingJavaFileManager<>(standard) {
            @Override
            public JavaFileObject getJavaFileForOutput(
                    Location location, String name, JavaFileObject.Kind kind, FileObject sibling) {
                return new SimpleJavaFileObject(file.toUri(), kind) {
                    @Override
                    public OutputStream openOutputStream() {
                        return classes.computeIfAbsent(name, any -> new ByteArrayOutputStream());
                    }
                };
            }
        };
    }
}
