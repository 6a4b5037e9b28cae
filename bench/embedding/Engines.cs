using Hato.Scheme;
using Jint;
using Jint.Native;
using Jint.Runtime.Interop;
using Lua;
using Lua.Standard;

namespace Embedding.Benchmarks;

/// <summary>The three engines with no limits, each with the same functions defined in its own language.</summary>
public abstract class Engines
{
    protected Engines()
    {
        // Each host function takes its engine's fastest documented form.
        Scheme.Define("host_add", (double a, double b) => a + b);
        JavaScript.SetValue(
            "host_add", new ClrFunction(
                JavaScript, "host_add", (_, all) => JsNumber.Create(all[0].AsNumber() + all[1].AsNumber())));
        LuaState.OpenStandardLibraries();
        LuaState.Environment["host_add"] = new LuaFunction(
            (call, _) => new(call.Return(call.GetArgument<double>(0) + call.GetArgument<double>(1))));

        Scheme.Eval(Script("work.scm"));
        JavaScript.Execute(Script("work.js"));
        LuaState.DoStringAsync(Script("work.lua")).AsTask().Wait();
    }

    protected SchemeEngine Scheme { get; } = new();

    protected Engine JavaScript { get; } = new(options => options.Strict = true);

    protected LuaState LuaState { get; } = LuaState.Create();

    protected (Value Scheme, JsValue JavaScript, LuaValue Lua) Function { get; private set; }

    protected void Choose(string name) =>
        Function = (Scheme.Lookup(name), JavaScript.GetValue(name), LuaState.Environment[name]);

    protected double CallScheme(int n) => (double)Scheme.Apply(Function.Scheme, n);

    protected double CallJavaScript(int n) => JavaScript.Call(Function.JavaScript, n).AsNumber();

    protected async ValueTask<double> CallLua(int n) => (await LuaState.CallAsync(Function.Lua, [n]))[0].Read<double>();

    protected void RequireAgreement(int n)
    {
        double[] results = [CallScheme(n), CallJavaScript(n), CallLua(n).AsTask().Result];
        if (results.Distinct().Count() > 1)
            throw new InvalidOperationException($"the engines disagree: {string.Join(", ", results)}");
    }

    private static string Script(string name) =>
        new StreamReader(typeof(Engines).Assembly.GetManifestResourceStream(name)!).ReadToEnd();
}
