// dump.exe SCHEMA CLASS FILE... prints each file as ../dump.ts describes.
using System;
using System.Collections;
using System.Collections.Generic;
using System.Globalization;
using System.IO;
using System.Linq;
using System.Reflection;
using System.Text;

static class Dump
{
    static readonly Dictionary<string, string[]> Fields = File.ReadLines("fields.txt")
        .Select(line => line.Split(' '))
        .ToDictionary(words => "Kaitai." + words[0], words => words.Skip(1).ToArray());
    static readonly BinaryWriter Out = new BinaryWriter(new BufferedStream(Console.OpenStandardOutput()));

    static void Line(string text) => Out.Write(Encoding.ASCII.GetBytes(text + "\n"));

    static void Put(object value)
    {
        if (value == null) {
            Line("-");
        } else if (value is Kaitai.KaitaiStruct) {
            var fields = Fields[value.GetType().FullName];
            Line("{" + fields.Length);
            foreach (var field in fields) Guard(value.GetType().GetProperty(field).GetMethod, value);
        } else if (value is byte[]) {
            Line("v" + ((byte[]) value).Length);
            Out.Write((byte[]) value);
        } else if (value is IList) {
            Line("[" + ((IList) value).Count);
            foreach (var item in (IList) value) Put(item);
        } else if (value is Enum) {
            // An enum is an int, and no schema's has a negative member.
            Put(unchecked((uint) Convert.ToInt32(value)));
        } else if (value is float || value is double) {
            Put(Convert.ToDouble(value).ToString("G17", CultureInfo.InvariantCulture));
        } else {
            Put(Encoding.UTF8.GetBytes(Convert.ToString(value, CultureInfo.InvariantCulture)));
        }
    }

    static void Guard(MethodInfo read, object owner, params object[] args)
    {
        object value;
        try {
            value = read.Invoke(owner, args);
        } catch (TargetInvocationException) {
            Line("!");
            return;
        }
        Put(value);
    }

    static void Main(string[] args)
    {
        var fromFile = Type.GetType("Kaitai." + args[1]).GetMethod("FromFile");
        foreach (var path in args.Skip(2)) Guard(fromFile, null, path);
        Out.Flush();
    }
}
