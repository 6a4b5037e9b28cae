using Hato.Scheme.Expansion;
using Hato.Scheme.Text;

namespace Hato.Scheme.Libraries;

/// <summary>A <c>define-library</c> or <c>common-module</c> form, as a name and declarations.</summary>
/// <param name="Name">Empty for a program.</param>
/// <param name="IsCommon">Whether it is a <c>common-module</c>, which has all of R7RS without importing it.</param>
/// <param name="Declarations">As written, with the body of a <c>common-module</c> as a last <c>begin</c>.</param>
internal sealed record ModuleForm(LibraryName Name, bool IsCommon, Syntax[] Declarations)
{
    private const string Library = "define-library";
    private const string Common = "common-module";

    public static bool IsOne(Syntax form) => form is SyntaxList { Items: [Identifier { Text: Library or Common }, ..] };

    /// <summary>Whether a text has a module's keyword in it, which is quicker to tell than whether it is one.</summary>
    public static bool MayBeIn(string text) =>
        text.Contains(Common, StringComparison.OrdinalIgnoreCase)
        || text.Contains(Library, StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether a file is a module, and not a program or a part of something else.</summary>
    public static bool Fills(SourceFile file, bool foldCase) =>
        MayBeIn(file.Text) && WithoutPreamble(file.ReadForms(foldCase)) is [_, ..] forms && forms.All(IsOne);

    /// <summary>Drops the form with which other implementations load their support for modules.</summary>
    public static Syntax[] WithoutPreamble(Syntax[] forms) =>
        forms is [SyntaxList { Items: [Identifier { Text: "require-extension" }, ..] }, var next, ..] && IsOne(next)
            ? forms[1..]
            : forms;

    public static ModuleForm Parse(Syntax form) => form.AsList("a library") switch
    {
        [Identifier { Text: Library }, var name, .. var declarations] =>
            new(LibraryName.Parse(name), IsCommon: false, declarations),
        [Identifier { Text: Common }, var name, var declarations, .. var body] => new(
            name is SyntaxList { Items: [] } ? new LibraryName("") : LibraryName.Parse(name),
            IsCommon: true,
            [.. declarations.AsList("a list of declarations"), Make(form, "begin", body)]),
        [Identifier { Text: Common }, ..] =>
            throw form.Error("expected (common-module name (declaration ...) body ...), got", form.ToDatum()),
        _ => throw form.Error("expected (define-library name declaration ...), got", form.ToDatum()),
    };

    /// <summary>
    /// A declaration in the words of R7RS, or else <c>inherit</c> or <c>entry-point</c>. The word is null for
    /// metadata.
    /// </summary>
    public (string? Word, Syntax[] Operands) Interpret(Syntax declaration)
    {
        var items = declaration.AsList("a library declaration");
        var (word, operands) = ((items.FirstOrDefault() as Identifier)?.Text, items is [] ? [] : items[1..]);
        return (word, operands) switch
        {
            ("import" or "export" or "begin" or "cond-expand", _)
                or ("include" or "include-ci" or "include-library-declarations", _)
                or ("entry-point", [Identifier]) => (word, operands),
            ("entry-point", _) => throw Malformed("name"),
            ("alias-for", [SyntaxList]) => ("inherit", operands),
            ("alias-for", _) => throw Malformed("library"),
            ("summary" or "description" or "version" or "author" or "license" or "homepage", _) => (null, operands),
            _ when word is null || !IsCommon => throw declaration.Error(
                "expected export, import, begin, include or cond-expand, got", declaration.ToDatum()),
            ("inherit", _) => (word, operands),
            ("export-syntax", _) => ("export", operands),
            ("import-extension" or "import-syntax", _) => ("import", operands),
            ("import-lazy", [SyntaxList, ..]) => ("import", [Make(declaration, "only", operands)]),
            ("import-lazy", _) => throw Malformed("module name ..."),
            ("import-prefix", [SyntaxList, Identifier]) => ("import", [Make(declaration, "prefix", operands)]),
            ("import-prefix", _) => throw Malformed("module prefix"),
            ("import-rename", [SyntaxList module, Identifier old, Identifier renamed]) =>
                ("import", [Make(declaration, "rename", module, new SyntaxList([old, renamed], null, old.Location))]),
            ("import-rename", _) => throw Malformed("module old new"),
            _ => (null, operands),
        };

        SchemeException Malformed(string usage) =>
            declaration.Error($"expected ({word} {usage}), got", declaration.ToDatum());
    }

    private static SyntaxList Make(Syntax at, string word, params Syntax[] operands) =>
        new([new Identifier(Symbol.Intern(word), at.Location), .. operands], null, at.Location);
}
