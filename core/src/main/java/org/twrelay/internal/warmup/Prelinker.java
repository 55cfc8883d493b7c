package org.twrelay.internal.warmup;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodType;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Does ahead of time the allocating that the JVM would otherwise do on a stage thread, minutes into a run.
 *
 * <p>A thread loads a class when it first takes a rare branch. And when one of a class's methods becomes hot, HotSpot
 * has the thread that ran it create every string constant of that class, used or not. Neither allocates once the class
 * is loaded and its strings are interned, so this does both for the classes that the stages can reach.
 */
public final class Prelinker {
    /** The command that runs is a root. The main class names the others too, which would load their libraries. */
    private static final Pattern OURS = Pattern.compile("org/twrelay/(?!app/command/\\w+Command$).*");

    private static final Pattern LIBRARIES = Pattern.compile("(com/lmax|org/agrona|org/ejml|org/HdrHistogram)/.*");
    private static final Pattern JDK = Pattern.compile(
            "(java/(lang|nio|util|util/random|util/concurrent/\\w+)|jdk/internal/(misc|util|util/random))/[^/]*");
    /** How many references deep the search goes beyond our own classes. */
    private static final int LIBRARY_DEPTH = 4;

    private static final int JDK_DEPTH = 2;

    /** Interned strings are only weakly held by the JVM. */
    private static final Set<String> KEPT = new HashSet<>();

    private static final Map<String, Integer> VISITED_AT_DEPTH = new HashMap<>();

    private record ConstantPool(List<String> strings, List<String> classes, List<String> supertypes) {}

    private Prelinker() {}

    public static synchronized void prepare(Collection<Class<?>> roots) {
        for (Class<?> root : roots) {
            ClassLoader loader = root.getClassLoader();
            if (loader != null) {
                visit(root.getName().replace('.', '/'), 0, loader);
            }
        }
    }

    private static void visit(String name, int depth, ClassLoader loader) {
        if (VISITED_AT_DEPTH.getOrDefault(name, Integer.MAX_VALUE) <= depth) {
            return;
        }
        VISITED_AT_DEPTH.put(name, depth);
        ConstantPool pool = load(name, depth, loader);
        pool.strings().forEach(string -> KEPT.add(string.intern()));
        pool.supertypes().forEach(supertype -> visit(supertype, depth, loader));
        for (String next : pool.classes()) {
            if (OURS.matcher(next).matches()) {
                visit(next, 0, loader);
            } else if (LIBRARIES.matcher(next).matches() && depth < LIBRARY_DEPTH) {
                visit(next, depth + 1, loader);
            } else if (JDK.matcher(next).matches()) {
                // A library's use of the JDK counts like our own.
                int jdkDepth = JDK.matcher(name).matches() ? depth + 1 : 1;
                if (jdkDepth <= JDK_DEPTH) {
                    visit(next, jdkDepth, loader);
                }
            }
        }
    }

    private static ConstantPool load(String name, int depth, ClassLoader loader) {
        try (InputStream file = loader.getResourceAsStream(name + ".class")) {
            if (file != null) {
                if (depth <= 1 || !JDK.matcher(name).matches()) {
                    keepStubMessages(name, Class.forName(name.replace('/', '.'), false, loader));
                }
                return read(new DataInputStream(new ByteArrayInputStream(file.readAllBytes())));
            }
        } catch (IOException | ClassNotFoundException | LinkageError unreadable) {
            // The cost is a few hundred bytes allocated once, which the run reports.
        }
        return new ConstantPool(List.of(), List.of(), List.of());
    }

    /** HotSpot adds strings of its own to an abstract class, one for each interface method that it leaves open. */
    private static void keepStubMessages(String name, Class<?> type) {
        if (type.isInterface() || !Modifier.isAbstract(type.getModifiers())) {
            return;
        }
        for (var method : type.getMethods()) {
            if (Modifier.isAbstract(method.getModifiers())) {
                MethodType signature = MethodType.methodType(method.getReturnType(), method.getParameterTypes());
                KEPT.add(("Method " + name + "." + method.getName() + signature.toMethodDescriptorString()
                                + " is abstract")
                        .intern());
            }
        }
    }

    /** The entries are those of the JVM specification, section 4.4. */
    private static ConstantPool read(DataInputStream in) throws IOException {
        in.skipNBytes(8);
        String[] texts = new String[in.readUnsignedShort()];
        List<Integer> strings = new ArrayList<>();
        Map<Integer, Integer> classes = new HashMap<>();
        for (int index = 1; index < texts.length; index++) {
            switch (in.readUnsignedByte()) {
                case 1 -> texts[index] = in.readUTF();
                case 7 -> classes.put(index, in.readUnsignedShort());
                case 8 -> strings.add(in.readUnsignedShort());
                case 16, 19, 20 -> in.skipNBytes(2);
                case 15 -> in.skipNBytes(3);
                case 3, 4, 9, 10, 11, 12, 17, 18 -> in.skipNBytes(4);
                case 5, 6 -> {
                    in.skipNBytes(8);
                    index++;
                }
                default -> throw new IOException("a constant of an unknown kind");
            }
        }
        in.skipNBytes(4);
        List<Integer> supertypes = new ArrayList<>(List.of(in.readUnsignedShort()));
        for (int interfaces = in.readUnsignedShort(); interfaces > 0; interfaces--) {
            supertypes.add(in.readUnsignedShort());
        }
        Function<Stream<Integer>, List<String>> named =
                indices -> indices.map(index -> texts[index]).toList();
        return new ConstantPool(
                named.apply(strings.stream()),
                named.apply(classes.values().stream()),
                named.apply(supertypes.stream().filter(classes::containsKey).map(classes::get)));
    }
}
