using System.Text;
using Hato.Scheme;

namespace Embedding;

public static class HostFunctions
{
    public static void Run()
    {
        using var engine = new SchemeEngine(new() { Capabilities = Capabilities.Import });
        engine.Define("repeat", (string text, int count) => string.Concat(Enumerable.Repeat(text, count)));
        engine.Define("twice", (Value procedure, Value x) => engine.Apply(procedure, engine.Apply(procedure, x)));
        Console.WriteLine(engine.Eval("(twice (lambda (s) (repeat s 2)) \"ab\")")); // "abababab"

        var notes = new HostLibrary("(app notes)");
        notes.Define("new-note", () => new StringBuilder());
        notes.Define("note-add!", (StringBuilder note, string text) => note.Append(text));
        engine.DefineLibrary(notes);
        Console.WriteLine(engine.Eval<StringBuilder>("(import (app notes)) (note-add! (new-note) \"hi\")")); // hi

        engine.Define("parse", (string text) => int.Parse(text));
        Console.WriteLine(engine.Eval("(guard (e ((error-object? e) 'caught)) (parse \"x\"))")); // caught
        try
        {
            engine.Eval("(parse \"x\")");
        }
        catch (SchemeException error)
        {
            Console.WriteLine(error.InnerException is FormatException); // True
        }
    }
}
