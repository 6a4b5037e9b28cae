using Hato.Scheme.Core;
using Hato.Scheme.Execution;
using Hato.Scheme.Expansion;
using Hato.Scheme.Expansion.Macros;
using Hato.Scheme.Images;
using Hato.Scheme.Libraries;
using Hato.Scheme.Text;

namespace Hato.Scheme.Precompilation;

/// <summary>The body of a built-in library, as <see cref="Precompiler"/> left it.</summary>
/// <remarks>
/// It is three tables: each definition's name and code, the variables of other libraries that the code uses, and the
/// text of each form that defines macros. Nothing in them is decoded until it is needed.
/// </remarks>
internal sealed class PrecompiledBody
{
    public const string Extension = ".body";

    private readonly LibraryName name;
    private readonly LibraryCatalog catalog;
    private readonly TopLevel top;
    private readonly byte[][] importNames;
    private readonly Binding?[] imports;

    /// <summary>Declares what it defines.</summary>
    public PrecompiledBody(Stream resource, LibraryName name, TopLevel top, LibraryCatalog catalog)
    {
        (this.name, this.top, this.catalog) = (name, top, catalog);
        using var input = new BinaryReader(resource);
        for (var count = input.ReadInt32(); count > 0; count--)
        {
            var (variable, code) = (Declare((DefinitionKind)input.ReadByte(), input.ReadString()), ReadBytes(input));
            Entries.Add(new(variable, used => new CodeReader(Open(code), this, used).Read()));
        }

        importNames = new byte[input.ReadInt32()][];
        imports = new Binding?[importNames.Length];
        for (var i = 0; i < importNames.Length; i++)
            importNames[i] = ReadBytes(input);
        for (var count = input.ReadInt32(); count > 0; count--)
            DeclareMacros(input.ReadString().Split(' '), input.ReadString());
    }

    public enum DefinitionKind : byte
    {
        Expression,
        Named,

        /// <summary>Only the code of its own form can refer to it.</summary>
        Hidden,
    }

    public List<BuiltInEntry> Entries { get; } = [];

    public Syntax ReadForm(string text) =>
        new SourceFile(name.FileName, text) { IsBuiltIn = true }.ReadForms(foldCase: false)[0];

    public Binding Import(int index) => imports[index] ??= Resolve(Open(importNames[index]));

    private static BinaryReader Open(byte[] bytes) => new(new MemoryStream(bytes));

    private static byte[] ReadBytes(BinaryReader input) => input.ReadBytes(input.ReadInt32());

    private Binding Resolve(BinaryReader input) =>
        (Binding)new BuiltInName(input.ReadString(), input.ReadBoolean(), input.ReadString()).Resolve(catalog);

    private Global? Declare(DefinitionKind kind, string spelling) => kind switch
    {
        DefinitionKind.Named => top.DeclareVariable(new Identifier(Symbol.Intern(spelling), null)),
        DefinitionKind.Hidden => new Global(Symbol.Intern(spelling), top),
        _ => null,
    };

    private void DeclareMacros(string[] names, string form)
    {
        var defined = new Lazy<TopLevel>(() => DefineMacros(form));
        foreach (var keyword in Array.ConvertAll(names, Symbol.Intern))
            top.Own[keyword] = new DeferredBinding(() => defined.Value.Own[keyword]);
    }

    // Into a table of their own, since other threads may be reading the library's.
    private TopLevel DefineMacros(string form)
    {
        var loader = new Machine(new SchemeOptions(), catalog);
        return loader.WithinLimits(() =>
        {
            var scanned = new TopLevel(TopLevelKind.Library, top) { MacroScope = top };
            Body.ScanTopLevel([ReadForm(form)], scanned, new Expander(loader));
            foreach (var macro in scanned.Own.Values.OfType<ProceduralMacro>())
                macro.Prepare(new Expander(loader));
            return scanned;
        });
    }
}
