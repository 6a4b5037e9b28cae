using Hato.Scheme;
using Jint;
using Jint.Native;
using Jint.Runtime.Interop;
using Lua;
using Lua.Standard;

namespace Embedding.Benchmarks;

/// <summary>
/// The three engines with no limits, each with the functions in scripts/ defined in its own language.
/// </summary>
public sealed class Engines
{
    private readonly SchemeEngine scheme = new();
    private readonly Engine javaScript = new(options => options.Strict = true);
    private readonly LuaState lua = LuaState.Create();

    public Engines()
    {
        // The other two get their host function in the form that needs no reflection.
        scheme.Define("host_add", (double a, double b) => a + b);
        javaScript.SetValue(
            "host_add",
            new ClrFunction(
                javaScript, "host_add", (_, all) => JsNumber.Create(all[0].AsNumber() + all[1].AsNumber())));
        lua.OpenStandardLibraries();
        lua.Environment["host_add"] = new LuaFunction(
            (call, _) => new(call.Return(call.GetArgument<double>(0) + call.GetArgument<double>(1))));

        scheme.Eval(Script("work.scm"));
        javaScript.Execute(Script("work.js"));
        lua.DoStringAsync(Script("work.lua")).AsTask().Wait();
    }

    public Contest Calling(string name, int argument)
    {
        var (inScheme, inJavaScript, inLua) = (scheme.Lookup(name), javaScript.GetValue(name), lua.Environment[name]);
        return new(
            () => (double)scheme.Apply(inScheme, argument),
            () => javaScript.Call(inJavaScript, argument).AsNumber(),
            () => lua.CallAsync(inLua, [argument]).Result[0].Read<double>());
    }

    private static string Script(string name) =>
        new StreamReader(typeof(Engines).Assembly.GetManifestResourceStream(name)!).ReadToEnd();
}
