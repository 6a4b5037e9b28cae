using Hato.Scheme.Core;
using Hato.Scheme.Execution;
using Hato.Scheme.Expansion;
using Hato.Scheme.Images;
using Hato.Scheme.Libraries;
using Hato.Scheme.Simplification;
using static Hato.Scheme.Precompilation.PrecompiledBody;

namespace Hato.Scheme.Precompilation;

/// <summary>
/// Expands the built-in libraries when the engine is built. It runs in a first copy of the engine, which has their
/// source, and writes what the real one embeds: for each library its declarations, and a <see cref="PrecompiledBody"/>.
/// </summary>
internal sealed class Precompiler(BinaryWriter output, TopLevel top, Dictionary<object, BuiltInName> names)
{
    private static LibraryCatalog Catalog => StandardLibraries.Catalog;

    /// <param name="arguments">The directory to write to.</param>
    public static int Main(string[] arguments)
    {
        try
        {
            var tops = Catalog.Names.ToDictionary(name => name, name => Catalog.FindBuiltIn(name)!.Top!.Value);

            // Naming everything also gives every variable its value, which the simplifier goes by.
            var names = BuiltInName.OfAll(Catalog);
            foreach (var (name, top) in tops)
            {
                if (top.TakeUndefinedNames() is [var missing, ..])
                    throw Errors.General($"{name} refers to a name that is never defined:", missing.ToDatum());
                var path = Path.Join(arguments[0], name.FileName);
                Directory.CreateDirectory(Path.GetDirectoryName(path)!);
                File.WriteAllText(path, $"{Declarations(name)}");
                using var body = new BinaryWriter(File.Create(Path.ChangeExtension(path, Extension)));
                new Precompiler(body, top, names).Write();
            }

            return 0;
        }
        catch (SchemeException mistake)
        {
            Console.Error.WriteLine($"error: {mistake.Message}");
            return 1;
        }
    }

    private static Value Declarations(LibraryName name) => Lists.Of(
        Catalog.OpenResource(name.FileName)!.ReadForms(foldCase: false)[0].ToDatum().AsList!
            .Where(part => part.AsPair?.Car.AsSymbol is not ("begin" or "include")));

    private void Write()
    {
        var entries = top.BuiltInBody!.Entries;
        List<Binding> others = [];
        output.Write(entries.Count);
        foreach (var (variable, expand) in entries)
        {
            var name = (variable as Global)?.Name;
            output.Write((byte)(name is null ? DefinitionKind.Expression
                : top.Own.GetValueOrDefault(name) == variable ? DefinitionKind.Named
                : DefinitionKind.Hidden));
            output.Write(name?.Text ?? "");
            var code = Simplifier.Simplify(new([], hasRest: false, expand([]), null)).Body;
            WriteBytes(part => new CodeWriter(part, entries.ConvertAll(each => each.Variable), others).Write(code));
        }

        output.Write(others.Count);
        foreach (var (library, isInside, name, _) in others.Select(other => names[other]))
        {
            WriteBytes(part =>
            {
                part.Write(library);
                part.Write(isInside);
                part.Write(name!);
            });
        }

        var macros = top.BuiltInBody.Forms.Select(form => (Names: KeywordsOf(form), Form: form))
            .Where(each => each.Names is not []).ToList();
        output.Write(macros.Count);
        foreach (var (keywords, form) in macros)
        {
            output.Write(string.Join(' ', keywords));
            output.Write($"{form.ToDatum()}");
        }
    }

    private string[] KeywordsOf(Syntax form)
    {
        var scanned = new TopLevel(TopLevelKind.Library, top);
        var entries = Body.ScanTopLevel([form], scanned, new Expander(new Machine(new SchemeOptions(), Catalog)));
        Name[] keywords = [.. scanned.Own.Where(each => each.Value is Keyword).Select(each => each.Key)];
        return keywords is [] || (entries is [] && keywords.All(each => each is Symbol))
            ? Array.ConvertAll(keywords, each => each.Spelling.Text)
            : throw form.Error("a form with macros may define only macros, and no hidden one:", form.ToDatum());
    }

    private void WriteBytes(Action<BinaryWriter> write)
    {
        var bytes = new MemoryStream();
        write(new BinaryWriter(bytes));
        output.Write((int)bytes.Length);
        output.Write(bytes.ToArray());
    }
}
