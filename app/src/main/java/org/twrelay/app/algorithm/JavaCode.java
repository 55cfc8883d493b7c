package org.twrelay.app.algorithm;

import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;
import org.twrelay.InputException;
import org.twrelay.bridge.internal.file.Messages;

/**
 * The one class of a source file or a jar that implements an interface. Finding it runs none of its code.
 *
 * @param <T> the interface
 */
final class JavaCode<T> {
    /** By which a stack trace shows the user's own lines. */
    static final String LOADER_NAME = "user";

    private static final Pattern FILE_AND_CLASS = Pattern.compile("(?is)(.*\\.(java|jar))(?::([^/]+))?");

    final Path file;

    /** The class if the user chose one, and otherwise the file, without its ending. */
    final String name;

    private final Class<T> role;
    private final Supplier<ClassLoader> loaders;
    private final String className;

    /** Takes FILE or FILE:CLASS. */
    JavaCode(String flag, String given, Class<T> role) {
        Matcher parts = FILE_AND_CLASS.matcher(given);
        if (!parts.matches()) {
            throw new InputException(flag + ": " + given + " is neither a .java nor a .jar file; give one of those"
                    + (flag.equals("--beamformer")
                            ? ", a program to --beamformer-command, or a solver's name to --solver"
                            : ""));
        }
        this.role = role;
        file = Path.of(parts.group(1));
        String chosen = parts.group(3);
        List<String> names;
        if (parts.group(2).equalsIgnoreCase("jar")) {
            names = classesOfJar();
            // One loader for all instances, since a native library can be loaded by only one.
            ClassLoader shared = loaderOfJar();
            loaders = () -> shared;
        } else if (ModuleLayer.boot().findModule("jdk.compiler").isEmpty()) {
            throw new InputException(
                    "this Java runtime cannot compile " + file + "; install a JDK, or give the class in a .jar");
        } else {
            SourceFile source = new SourceFile(file);
            names = source.classNames();
            loaders = source::newLoader;
        }
        Class<?> found = choose(names, chosen);
        className = found.getName();
        name = chosen == null
                ? String.valueOf(file.getFileName()).replaceFirst("\\.[^.]*$", "")
                : found.getSimpleName();
        try {
            constructorOf(found);
        } catch (NoSuchMethodException e) {
            throw new InputException(file + ": " + className + " has no constructor without arguments; give it one", e);
        } catch (LinkageError e) {
            throw unloadable(e);
        }
    }

    /** Throws whatever the user's constructor does. */
    T newInstance() throws Throwable {
        try {
            return role.cast(
                    constructorOf(Class.forName(className, true, loaders.get())).newInstance());
        } catch (InvocationTargetException e) {
            throw e.getCause() == null ? e : e.getCause();
        }
    }

    private Class<?> choose(List<String> names, @Nullable String chosen) {
        List<Class<?>> all = implementations(names);
        List<Class<?>> candidates = chosen == null
                ? preferring(
                        preferring(all, type -> Modifier.isPublic(type.getModifiers())),
                        type -> type.getEnclosingClass() == null)
                : all.stream()
                        .filter(type -> type.getName().equals(chosen)
                                || type.getSimpleName().equals(chosen))
                        .toList();
        if (candidates.size() == 1) {
            return candidates.get(0);
        } else if (all.isEmpty()) {
            throw new InputException(
                    file + " has no class that implements " + role.getName() + "; declare one that does");
        }
        throw new InputException(file + " has "
                + all.stream().map(Class::getName).collect(Collectors.joining(", ")) + "; name the one to take, as in "
                + file + ":" + all.get(0).getName());
    }

    private List<Class<?>> implementations(List<String> names) {
        ClassLoader loader = loaders.get();
        List<Class<?>> found = new ArrayList<>();
        LinkageError obstacle = null;
        for (String candidate : names) {
            try {
                Class<?> type = Class.forName(candidate, false, loader);
                if (role.isAssignableFrom(type)
                        && loader.equals(type.getClassLoader())
                        && !Modifier.isAbstract(type.getModifiers())
                        && type.getCanonicalName() != null) {
                    found.add(type);
                }
            } catch (ClassNotFoundException | SecurityException notAClass) {
                // A jar may hold class files that are not meant to be loaded from it.
            } catch (LinkageError e) {
                // A library in the jar may have parts that need another, which matters only if nothing is found.
                obstacle = obstacle instanceof UnsupportedClassVersionError ? obstacle : e;
            }
        }
        if (found.isEmpty() && obstacle != null) {
            throw unloadable(obstacle);
        }
        return found;
    }

    private InputException unloadable(LinkageError e) {
        return new InputException(
                e instanceof UnsupportedClassVersionError
                        ? file + " was compiled for a later Java; compile it with --release "
                                + Runtime.version().feature()
                        : file + " cannot be loaded (" + Messages.shorten(String.valueOf(e.getMessage()))
                                + "); put all that it needs in the jar, each class in its package's folder",
                e);
    }

    private List<String> classesOfJar() {
        try (ZipFile jar = new ZipFile(file.toFile())) {
            return jar.stream()
                    .map(ZipEntry::getName)
                    .filter(entry -> entry.endsWith(".class") && !entry.contains("-"))
                    .map(entry -> entry.replaceFirst("\\.class$", "").replace('/', '.'))
                    .sorted()
                    .toList();
        } catch (ZipException e) {
            throw new InputException(file + " is not a jar, or is damaged; build it again", e);
        } catch (IOException e) {
            throw Messages.unreadable(file, e);
        }
    }

    private ClassLoader loaderOfJar() {
        try {
            return new URLClassLoader(LOADER_NAME, new URL[] {file.toUri().toURL()}, JavaCode.class.getClassLoader());
        } catch (IOException e) {
            throw Messages.unreadable(file, e);
        }
    }

    /** The user has asked for this class, so neither it nor its constructor need be public. */
    private static Constructor<?> constructorOf(Class<?> type) throws NoSuchMethodException {
        Constructor<?> constructor = type.getDeclaredConstructor();
        constructor.setAccessible(true);
        return constructor;
    }

    private static List<Class<?>> preferring(List<Class<?>> types, Predicate<Class<?>> better) {
        return types.stream().anyMatch(better) ? types.stream().filter(better).toList() : types;
    }
}
