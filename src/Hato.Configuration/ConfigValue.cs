using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Expansion;
using Hato.Scheme.Text;

namespace Hato.Configuration;

/// <summary>
/// A datum of a config file, which is read as Scheme data and never evaluated. No error shows one, as it may be a
/// secret.
/// </summary>
/// <remarks>Every fault is a <see cref="SchemeException"/> with its file, line and column.</remarks>
internal sealed class ConfigValue
{
    private readonly Syntax syntax;

    // The manual writes symbols both as 'mbox and as mbox.
    private ConfigValue(Syntax written) => syntax =
        written is SyntaxList { Items: [Identifier { Text: "quote" }, var quoted] } ? quoted : written;

    /// <summary>Its items, if it is a list. A dotted pair is as good as a list of two.</summary>
    public ConfigValue[]? Items => syntax is SyntaxList list
        ? field ??= [.. list.Items.Append(list.Tail).OfType<Syntax>().Select(item => new ConfigValue(item))]
        : null;

    public string? Symbol => (syntax as Identifier)?.Text;

    public string? String => syntax is Literal { Value.Object: SchemeString text } && !text.CodePoints.Contains(0)
        ? text.ToString()
        : null;

    /// <summary>A string or a symbol.</summary>
    public string? Word => String ?? Symbol;

    /// <summary>A word, a whole number or a truth value, as it would be written on a command line.</summary>
    public string? AsArgument => Word ?? Integer?.ToString() ?? Boolean?.ToString();

    public long? Integer => syntax is Literal { Value: { IsFixnum: true } number } ? number.Bits : null;

    public bool? Boolean => syntax is Literal { Value: { IsBoolean: true } truth } ? !truth.IsFalse : null;

    /// <summary>The entries of a file, which holds one list of them or nothing.</summary>
    public static ConfigValue[] ReadEntries(string path) => ReadForms(path) switch
    {
        [] => [],
        [var only] when new ConfigValue(only).Items is { } entries => entries,
        var forms => throw forms[Math.Min(1, forms.Length - 1)]
            .Error("a config file holds one list, with all its (key value) entries inside"),
    };

    /// <summary>Data that a program gave in place of a file.</summary>
    public static ConfigValue Of(Value datum) => new(Syntax.From(datum, null));

    public Value ToDatum() => syntax.ToDatum();

    public SchemeException Error(string message) => syntax.Error(message);

    /// <summary>Gives this value's place to the complaint of a parser that knows no places.</summary>
    public T Parse<T>(Func<T> parse)
    {
        try
        {
            return parse();
        }
        catch (FormatException mistake)
        {
            throw Error(mistake.Message);
        }
    }

    private static Syntax[] ReadForms(string path)
    {
        try
        {
            return SourceFile.Open(path).ReadForms(foldCase: false);
        }
        catch (SchemeException mistake) when (MayQuoteSecret(path, mistake))
        {
            throw Errors.At(
                mistake.Location,
                ErrorKind.Read,
                @"this cannot be read; a password goes in double quotes, with \ before each "" or \ in it");
        }
    }

    private static bool MayQuoteSecret(string path, SchemeException mistake) =>
        mistake.Location is { } place && !mistake.Reason.Contains("parenthesis")
        && TextFile.Read(path).Split('\n').ElementAtOrDefault(place.Line - 1)?.Contains("(password") == true;
}
