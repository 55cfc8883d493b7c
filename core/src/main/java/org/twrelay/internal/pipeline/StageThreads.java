package org.twrelay.internal.pipeline;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.stream.IntStream;
import org.agrona.concurrent.AgentRunner;
import org.agrona.concurrent.BackoffIdleStrategy;
import org.agrona.concurrent.BusySpinIdleStrategy;
import org.agrona.concurrent.IdleStrategy;
import org.agrona.concurrent.YieldingIdleStrategy;
import org.twrelay.InputException;
import org.twrelay.RelayException;
import org.twrelay.RelayOptions;
import org.twrelay.internal.Threads;
import org.twrelay.internal.plan.Plan;

/** Runs the stages to their end. The first failure ends them all, and becomes the failure of the run. */
final class StageThreads {
    /** How long a failed run waits for a thread that is stuck in the radio. */
    private static final long PATIENCE_MS = 3000;

    private StageThreads() {}

    /** Returns the bytes that the threads allocated after warm-up, or -1 where the JVM does not count them. */
    static long run(Pipeline.Wiring wiring, List<Stage> stages) {
        List<List<Stage>> groups = wiring.plan().hasThreadPerStage()
                ? stages.stream().map(List::of).toList()
                : List.of(stages);
        List<StageThread> agents = IntStream.range(0, groups.size())
                .mapToObj(k -> new StageThread(wiring, k, groups.get(k)))
                .toList();
        CountDownLatch running = new CountDownLatch(agents.size());
        CompletableFuture<Void> ended = new CompletableFuture<>();
        List<Thread> threads = new ArrayList<>();
        for (StageThread agent : agents) {
            AgentRunner runner = new AgentRunner(idleStrategy(wiring.plan()), wiring::fail, null, agent);
            Thread thread = new Thread(
                    () -> {
                        runner.run();
                        running.countDown();
                        if (running.getCount() == 0) {
                            ended.complete(null);
                        }
                    },
                    agent.roleName());
            thread.setDaemon(true);
            thread.start();
            threads.add(thread);
        }
        try {
            CompletableFuture.anyOf(ended, wiring.failure()).get();
        } catch (InterruptedException e) {
            wiring.fail(new RelayException("the run was interrupted", e));
            Thread.currentThread().interrupt();
        } catch (ExecutionException e) {
            wiring.fail(e);
        }
        if (wiring.failure().isDone()) {
            // Whoever opened the radio closes it next, so the stages must be out of it first.
            threads.forEach(Thread::interrupt);
            threads.forEach(thread -> Threads.join(thread, PATIENCE_MS));
            Throwable cause = wiring.failure().join();
            throw cause instanceof RelayException || cause instanceof InputException
                    ? (RuntimeException) cause
                    : new RelayException("a stage failed: " + cause, cause);
        }
        return Math.max(
                -1, agents.stream().mapToLong(StageThread::allocatedBytes).sum());
    }

    private static IdleStrategy idleStrategy(Plan plan) {
        return switch (plan.get(RelayOptions.WAITING)) {
            case BACKOFF -> new BackoffIdleStrategy(100, 10, 1_000, 50_000);
            case YIELD -> new YieldingIdleStrategy();
            case SPIN -> new BusySpinIdleStrategy();
        };
    }
}
