using Hato.Scheme.Expansion;
using Hato.Scheme.Libraries;
using Hato.Scheme.Text;

namespace Hato.Scheme;

/// <summary>
/// A library that is written in C#. Give it to <see cref="SchemeEngine.DefineLibrary"/>, of any number of engines.
/// </summary>
public sealed class HostLibrary : HostScope
{
    private readonly LibraryName name;
    private readonly Dictionary<Symbol, Value> values = [];

    /// <param name="name">As programs import it, such as <c>(my app)</c>.</param>
    public HostLibrary(string name) =>
        this.name = new SourceFile("<library name>", name).ReadForms(false) is [SyntaxList only]
        ? LibraryName.Parse(only)
        : throw new ArgumentException($"a library's name is a list, such as (my app), not {name}", nameof(name));

    public override void Define(string name, Value value) => values[Symbol.Intern(name)] = value;

    internal DefinedLibrary Freeze()
    {
        var top = new TopLevel(TopLevelKind.Library);
        var exports = values.ToDictionary(each => each.Key, Core.Binding (each) =>
        {
            var variable = top.DeclareVariable(new Identifier(each.Key, null));
            variable.Value = each.Value;
            return variable;
        });
        return new DefinedLibrary(name, new Library(exports), top) { IsFromHost = true };
    }
}
