package gradus.stub;

/** The members that a library reads by reflection. */
public enum View {
  /** Bean properties, as Jackson finds them. */
  JACKSON,
  /** The fields that Gson writes. */
  GSON,
  /** The fields that Java serialisation writes. */
  SERIALIZATION,
  /** The fields that are neither static nor transient. */
  FIELDS,
  /** The fields that are not static. */
  ALL_FIELDS
}
