package gradus.plugin.gradle;

import java.util.ArrayList;
import java.util.List;

/** The `gradus` block of a build script. What it leaves unset is left to `gradus.toml`. */
public class GradusExtension {
  private boolean skip;
  private Boolean failOnWarning;
  private Boolean strict;
  private Boolean infer;
  private Object baseline;
  private List<String> grades = new ArrayList<>();
  private String unmatchedGrades;
  private String format = "human";
  private List<Object> stubs = new ArrayList<>();
  private List<String> excludes = new ArrayList<>();
  private Object executable;
  private List<Object> sources = new ArrayList<>();
  private List<Object> classpath = new ArrayList<>();

  public boolean getSkip() {
    return skip;
  }

  /** Checks nothing, so other projects cannot use the graded members of changed classes. */
  public void setSkip(boolean skip) {
    this.skip = skip;
  }

  public Boolean getFailOnWarning() {
    return failOnWarning;
  }

  /** Fails the build on warnings too. */
  public void setFailOnWarning(Boolean failOnWarning) {
    this.failOnWarning = failOnWarning;
  }

  public Boolean getStrict() {
    return strict;
  }

  /** Follows the paper exactly: every declaration needs a grade. */
  public void setStrict(Boolean strict) {
    this.strict = strict;
  }

  public Boolean getInfer() {
    return infer;
  }

  /** Infers the grades that graded values call for. Nothing is written. */
  public void setInfer(Boolean infer) {
    this.infer = infer;
  }

  public Object getBaseline() {
    return baseline;
  }

  /** A file of recorded findings, which do not fail the build, in any form that `file` takes. */
  public void setBaseline(Object baseline) {
    this.baseline = baseline;
  }

  public List<String> getGrades() {
    return grades;
  }

  /** Grades for declarations by name, each as PATTERN=GRADE. */
  public void setGrades(List<String> grades) {
    this.grades = new ArrayList<>(grades);
  }

  public String getUnmatchedGrades() {
    return unmatchedGrades;
  }

  /** What to do about a pattern that matches nothing in the main sources: error, warn or ignore. */
  public void setUnmatchedGrades(String unmatchedGrades) {
    this.unmatchedGrades = unmatchedGrades;
  }

  public String getFormat() {
    return format;
  }

  /** How findings are logged: human, with excerpts, or concise, with one line for each. */
  public void setFormat(String format) {
    this.format = format;
  }

  public List<Object> getStubs() {
    return stubs;
  }

  /** Stub files or folders of them, in any form that `files` takes. */
  public void setStubs(List<Object> stubs) {
    this.stubs = new ArrayList<>(stubs);
  }

  public List<String> getExcludes() {
    return excludes;
  }

  /** Globs for files that are not checked. Their declarations still count. */
  public void setExcludes(List<String> excludes) {
    this.excludes = new ArrayList<>(excludes);
  }

  public Object getExecutable() {
    return executable;
  }

  /** The binary to run, in any form that `file` takes, in place of the one that would be found. */
  public void setExecutable(Object executable) {
    this.executable = executable;
  }

  public List<Object> getSources() {
    return sources;
  }

  /** Java files or folders to check besides the source sets, in any form that `files` takes. */
  public void setSources(List<Object> sources) {
    this.sources = new ArrayList<>(sources);
  }

  public List<Object> getClasspath() {
    return classpath;
  }

  /** What `sources` are compiled against, in any form that `files` takes. */
  public void setClasspath(List<Object> classpath) {
    this.classpath = new ArrayList<>(classpath);
  }
}
