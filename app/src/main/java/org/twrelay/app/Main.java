package org.twrelay.app;

import static java.util.Objects.requireNonNull;

import java.lang.management.ManagementFactory;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.twrelay.InputException;
import org.twrelay.RelayException;
import org.twrelay.app.command.CalibrateCommand;
import org.twrelay.app.command.ChannelsCommand;
import org.twrelay.app.command.DoctorCommand;
import org.twrelay.app.command.ExperimentCommand;
import org.twrelay.app.command.InspectCommand;
import org.twrelay.app.command.LoopbackCommand;
import org.twrelay.app.command.ReplayCommand;
import org.twrelay.app.command.RunCommand;
import org.twrelay.app.command.SolveCommand;
import org.twrelay.app.command.SweepCommand;
import org.twrelay.app.command.TerminalCommand;
import org.twrelay.app.config.Keys;
import org.twrelay.app.config.Settings;
import org.twrelay.app.console.Console;
import org.twrelay.app.console.Interrupts;
import org.twrelay.app.console.Table;
import org.twrelay.bridge.internal.file.Json;
import org.twrelay.bridge.internal.file.Messages;
import org.twrelay.internal.Version;
import org.twrelay.internal.kernel.Kernels;
import org.twrelay.simd.internal.Host;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The {@code twrelay} command. */
@Command(
        name = "twrelay",
        description = "A real-time two-way relay for software-defined radios.",
        mixinStandardHelpOptions = true,
        versionProvider = Main.VersionLine.class,
        scope = CommandLine.ScopeType.INHERIT,
        usageHelpWidth = 100,
        sortOptions = false,
        footerHeading = "%nExample:%n",
        footer = "  twrelay run")
public final class Main {
    private static final int FAILED = 1;
    private static final int BAD_INPUT = 2;

    /** Tells picocli the version. */
    public static final class VersionLine implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"twrelay " + Version.number()};
        }
    }

    private Main() {}

    public static void main(String[] args) {
        // No flag is of these types, and picocli would load each of them.
        System.setProperty("picocli.converters.excludes", "java.sql.*,java.time.*");
        if (Boolean.getBoolean("twrelay.training")) {
            Host.chooseLibraryFolder();
            ClassArchiveTraining.run();
            return;
        }
        if (args.length > 0
                && List.of("run", "replay", "inspect", "doctor", "loopback", "calibrate", "terminal", "experiment")
                        .contains(args[0])) {
            Host.chooseLibraryFolder();
        }
        if (args.length > 0 && List.of("run", "replay").contains(args[0])) {
            new Thread(Main::loadAhead, "twrelay-loader").start();
        }
        Console console = Console.system();
        Interrupts interrupts = new Interrupts();
        interrupts.runAndExit(() -> execute(console, interrupts, args));
    }

    /** Runs one command, and returns its exit status. */
    public static int execute(Console console, Interrupts interrupts, String... args) {
        int status = dispatch(console, interrupts, args);
        return console.writeFailure()
                .map(e -> failed(console, Messages.unwritable("standard output", e)))
                .orElse(status);
    }

    private static int dispatch(Console console, Interrupts interrupts, String[] args) {
        try {
            CommandLine line = commandLine(console, interrupts, args);
            if (args.length == 0) {
                line.usage(console.out());
                return 0;
            }
            return line.execute(args);
        } catch (OutOfMemoryError e) {
            console.error("out of memory; use a shorter slot or fewer antennas, or give TWRELAY_JAVA_OPTS=-Xmx2g");
            return FAILED;
        } finally {
            console.flush();
        }
    }

    /** These take as long to load as the command line takes to read, so another thread does it meanwhile. */
    private static void loadAhead() {
        Kernels.available();
        new Settings().with(Keys.PRIORITY, 0);
        Json.object();
        ManagementFactory.getThreadMXBean();
        Table.fixed(0, 1);
    }

    private static CommandLine commandLine(Console console, Interrupts interrupts, String[] args) {
        Map<String, Supplier<Object>> commands = new LinkedHashMap<>();
        commands.put("run", () -> new RunCommand(console, interrupts));
        commands.put("solve", () -> new SolveCommand(console, interrupts));
        commands.put("replay", () -> new ReplayCommand(console, interrupts));
        commands.put("inspect", () -> new InspectCommand(console));
        commands.put("channels", () -> new ChannelsCommand(console));
        commands.put("sweep", () -> new SweepCommand(console, interrupts));
        commands.put("experiment", () -> new ExperimentCommand(console, interrupts));
        commands.put("doctor", () -> new DoctorCommand(console));
        commands.put("loopback", () -> new LoopbackCommand(console));
        commands.put("calibrate", () -> new CalibrateCommand(console, interrupts));
        commands.put("terminal", () -> new TerminalCommand(console, interrupts));
        commands.put("completion", picocli.AutoComplete.GenerateCompletion::new);
        // Reflecting on every command is a good part of a short run's time, so only the one asked for is built.
        boolean one = args.length > 0 && commands.containsKey(args[0]) && !args[0].equals("completion");
        CommandLine line = new CommandLine(new Main());
        commands.forEach((name, command) -> {
            if (!one || name.equals(args[0])) {
                line.addSubcommand(name, command.get());
            }
        });
        if (!one) {
            requireNonNull(line.getSubcommands().get("completion"))
                    .getCommandSpec()
                    .usageMessage()
                    .description("Print a completion script for bash and zsh.")
                    .footer("  source <(twrelay completion)");
        }
        return line.setOut(console.out())
                .setExpandAtFiles(false)
                .setOverwrittenOptionsAllowed(true)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setParameterExceptionHandler((e, given) -> badUsage(console, e))
                .setExecutionExceptionHandler((e, command, parsed) -> failed(console, e));
    }

    private static int badUsage(Console console, CommandLine.ParameterException e) {
        String cure = "see " + e.getCommandLine().getCommandSpec().qualifiedName() + " --help";
        if (e instanceof CommandLine.UnmatchedArgumentException unmatched
                && !unmatched.getSuggestions().isEmpty()) {
            cure = "did you mean " + unmatched.getSuggestions().get(0) + "?";
        }
        console.error(e.getMessage() + "; " + cure);
        return BAD_INPUT;
    }

    private static int failed(Console console, Exception e) {
        boolean expected = e instanceof InputException || e instanceof RelayException;
        // Each output that could not be saved on the way out has a line too.
        Stream<String> later = Stream.of(e.getSuppressed())
                .filter(other -> other instanceof InputException || other instanceof RelayException)
                .map(Throwable::getMessage);
        Stream.concat(Stream.of(expected ? e.getMessage() : "internal error, please report it: " + e), later)
                .distinct()
                .flatMap(message -> String.valueOf(message).lines())
                .forEach(console::error);
        return e instanceof InputException ? BAD_INPUT : FAILED;
    }
}
