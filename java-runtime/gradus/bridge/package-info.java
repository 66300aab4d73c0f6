/** The checker's half inside the JVM. It is embedded in the binary and is no part of the API. */
package gradus.bridge;
