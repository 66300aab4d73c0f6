class NotJava { int number = "text"; } //~ java
