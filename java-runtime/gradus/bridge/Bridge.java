package gradus.bridge;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;

/** Routes each request to its session. The bridge avoids lambdas, which are slow to start. */
public final class Bridge implements UnaryOperator<byte[]> {
  private final Map<String, byte[]> runtime;
  private final Map<String, Session> sessions = new ConcurrentHashMap<>();
  private final AtomicBoolean holdsClosedSession = new AtomicBoolean();

  /**
   * Prepares the JVM to run grade code.
   *
   * @param runtime the embedded class files, by class name
   */
  public Bridge(Map<String, byte[]> runtime) {
    this.runtime = runtime;
    // Grade code runs many times over, and its prints would bury the report.
    PrintStream printed =
        System.getenv("GRADUS_SHOW_OUTPUT") == null
            ? new PrintStream(OutputStream.nullOutputStream())
            : System.err;
    System.setOut(printed);
    System.setErr(printed);
    System.setIn(InputStream.nullInputStream());
    Watchdog.holdExit();
  }

  @Override
  public byte[] apply(byte[] message) {
    Request request = new Request(message);
    String session = request.text();
    String operation = request.text();
    try {
      return route(session, operation, request).toBytes();
    } catch (IOException | RuntimeException | VirtualMachineError error) {
      return Reply.failed("stopped with " + error).toBytes();
    }
  }

  private Reply route(String session, String operation, Request request) throws IOException {
    switch (operation) {
      case "open":
        long timeoutMillis = Long.parseLong(request.text());
        int release = request.number();
        List<String> classpath = request.rest();
        freeClosedSessions();
        sessions.put(session, new Session(timeoutMillis, release, classpath));
        return Reply.ok();
      case "close":
        Session closed = sessions.remove(session);
        closed.close();
        holdsClosedSession.compareAndSet(false, closed.hasRunCode());
        return Reply.ok();
      case "compile":
        return Javac.run(runtime, sessions.get(session).classpath(), request, true);
      case "analyze":
        return Javac.run(runtime, sessions.get(session).classpath(), request, false);
      default:
        return sessions.get(session).run(operation, request);
    }
  }

  /**
   * The JVM would rather grow its heap to the limit than collect what has grown old. Waiting for the
   * next session keeps the cost out of a single check.
   */
  private void freeClosedSessions() {
    if (holdsClosedSession.getAndSet(false)) {
      System.gc();
    }
  }
}
