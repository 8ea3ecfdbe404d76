<?php
// dump.php SCHEMA CLASS FILE... prints each file as ../dump.ts describes.
ini_set('memory_limit', '-1');
ini_set('display_errors', 'stderr');
spl_autoload_register(fn($class) => require str_replace('\\', '/', $class) . '.php');

$FIELDS = [];
foreach (file('fields.txt', FILE_IGNORE_NEW_LINES) as $line) {
    $fields = explode(' ', $line);
    $FIELDS[array_shift($fields)] = $fields;
}

function put($value): void {
    global $FIELDS;
    if ($value === null) {
        echo "-\n";
    } elseif (is_object($value)) {
        $fields = $FIELDS[get_class($value)];
        echo '{', count($fields), "\n";
        foreach ($fields as $field) guard(fn() => $value->$field());
    } elseif (is_array($value)) {
        echo '[', count($value), "\n";
        foreach ($value as $item) put($item);
    } else {
        $text = is_float($value) ? sprintf('%.17g', $value) : (string) $value;
        echo 'v', strlen($text), "\n", $text;
    }
}

function guard(callable $read): void {
    try {
        $value = $read();
    } catch (Throwable) {
        echo "!\n";
        return;
    }
    put($value);
}

$name = $argv[2];
if (!class_exists($name)) exit(1);
ob_start(null, 1 << 16);
foreach (array_slice($argv, 3) as $path) guard(fn() => new $name(new Kaitai\Struct\Stream(file_get_contents($path))));
