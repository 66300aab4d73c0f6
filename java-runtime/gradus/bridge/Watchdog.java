package gradus.bridge;

import java.lang.reflect.InvocationTargetException;
import java.util.concurrent.Callable;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * Runs the user's code on a thread of its own, and turns every way of going wrong into a reply.
 * A thread that loops or exits cannot be stopped on current JDKs, so it is abandoned.
 */
final class Watchdog {
  private static final long POLL_MILLIS = 25;
  private static final long STACK_BYTES = 16L << 20;
  private static final int RESERVE_BYTES = 4 << 20;

  private final long timeoutMillis;
  private Worker worker;

  Watchdog(long timeoutMillis) {
    this.timeoutMillis = timeoutMillis;
  }

  /** Makes {@code System.exit} wait for ever on a shutdown hook, so the JVM stays usable. */
  static void holdExit() {
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread("gradus-hold-exit") {
              @Override
              public void run() {
                while (true) {
                  LockSupport.park();
                }
              }
            });
  }

  synchronized Reply run(Callable<Reply> task) {
    if (worker == null) {
      worker = new Worker();
      worker.start();
    }
    try {
      worker.tasks.put(task);
      long start = System.nanoTime();
      while (TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start) < timeoutMillis) {
        Reply reply = worker.replies.poll(POLL_MILLIS, TimeUnit.MILLISECONDS);
        if (reply != null) {
          return reply;
        }
        if (isExiting(worker)) {
          close();
          return Reply.exhausted("called `System.exit`");
        }
      }
    } catch (InterruptedException interrupted) {
      close();
      return Reply.failed("interrupted the checker");
    }
    close();
    String seconds = timeoutMillis % 1000 == 0 ? "" + timeoutMillis / 1000 : "" + timeoutMillis / 1000.0;
    return Reply.exhausted("did not finish within " + seconds + " s");
  }

  synchronized void close() {
    if (worker != null) {
      worker.retired = true;
      worker.interrupt();
      worker = null;
    }
  }

  private static boolean isExiting(Thread thread) {
    for (StackTraceElement frame : thread.getStackTrace()) {
      if (frame.getClassName().equals("java.lang.Shutdown")) {
        return true;
      }
    }
    return false;
  }

  private static final class Worker extends Thread {
    final SynchronousQueue<Callable<Reply>> tasks = new SynchronousQueue<>();
    final SynchronousQueue<Reply> replies = new SynchronousQueue<>();
    volatile boolean retired;
    // Freed when the heap is full, to leave room for the reply.
    private byte[] reserve = new byte[RESERVE_BYTES];

    Worker() {
      super(null, null, "gradus-grades", STACK_BYTES);
      setDaemon(true);
    }

    @Override
    public void run() {
      Reply reply = null;
      while (!retired) {
        try {
          if (reply == null) {
            reply = attempt(tasks.take());
          } else {
            replies.put(reply);
            reply = null;
          }
        } catch (InterruptedException ignored) {
          // Grade code may interrupt its own thread; only `retired` ends the loop.
        }
      }
    }

    private Reply attempt(Callable<Reply> task) {
      try {
        return task.call();
      } catch (Throwable thrown) {
        Throwable cause = thrown;
        if (cause instanceof OutOfMemoryError) {
          reserve = null;
        }
        while (cause.getCause() != null
            && (cause instanceof InvocationTargetException || cause instanceof ExceptionInInitializerError)) {
          cause = cause.getCause();
        }
        return explain(cause);
      }
    }

    private Reply explain(Throwable cause) {
      if (cause instanceof OutOfMemoryError) {
        reserve = null;
        return Reply.exhausted("ran out of memory");
      }
      if (cause instanceof StackOverflowError) {
        return Reply.failed("overflowed the stack");
      }
      if (cause instanceof Misbehaviour misbehaviour) {
        return misbehaviour.reply();
      }
      try {
        return Reply.failed("threw " + cause);
      } catch (Throwable unprintable) {
        return Reply.failed("threw " + cause.getClass().getName());
      }
    }
  }
}
