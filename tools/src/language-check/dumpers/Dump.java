// Dump SCHEMA CLASS FILE... prints each file as ../dump.ts describes.
import java.io.BufferedOutputStream;
import java.io.PrintStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

public class Dump {
    static final Map<String, List<String>> FIELDS = new HashMap<>();
    static final PrintStream OUT = new PrintStream(new BufferedOutputStream(System.out));

    static void put(Object value) throws Exception {
        if (value == null) {
            OUT.print("-\n");
        } else if (value instanceof io.kaitai.struct.KaitaiStruct) {
            List<String> fields = FIELDS.get(value.getClass().getName());
            OUT.print("{" + fields.size() + "\n");
            for (String field : fields) guard(value.getClass().getMethod(field), value);
        } else if (value instanceof List) {
            OUT.print("[" + ((List<?>) value).size() + "\n");
            for (Object item : (List<?>) value) put(item);
        } else if (value instanceof Enum) {
            put(value.getClass().getMethod("id").invoke(value));
        } else if (value instanceof Float) {
            put(((Float) value).doubleValue());
        } else {
            byte[] bytes = value instanceof byte[] ? (byte[]) value : value.toString().getBytes("UTF-8");
            OUT.print("v" + bytes.length + "\n");
            OUT.write(bytes);
        }
    }

    static void guard(Method read, Object owner, Object... args) throws Exception {
        Object value;
        try {
            value = read.invoke(owner, args);
        } catch (InvocationTargetException error) {
            OUT.print("!\n");
            return;
        }
        put(value);
    }

    public static void main(String[] args) throws Exception {
        for (String line : Files.readAllLines(Path.of("fields.txt"))) {
            List<String> words = List.of(line.split(" "));
            FIELDS.put(words.get(0), words.subList(1, words.size()));
        }
        Method fromFile = Class.forName(args[1]).getMethod("fromFile", String.class);
        for (int index = 2; index < args.length; index++) guard(fromFile, null, args[index]);
        OUT.flush();
    }
}
