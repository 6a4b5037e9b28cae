using Hato.Filtering.Language;
using Hato.Mail;
using Hato.Mail.Files;
using Hato.Scheme;
using Hato.Scheme.Data;
using Hato.Scheme.Execution;
using Hato.Scheme.Ports;
using Hato.Scheme.Primitives;
using Hato.Scheme.Sandbox;
using Hato.Scheme.Text;

namespace Hato.Scripting;

/// <summary>
/// <c>(hato user-env)</c>: an engine of its own, which can reach nothing but files, and those only as some user could.
/// Only data crosses over, since a procedure would run with its caller's rights.
/// </summary>
[PrimitiveGroup("mail/user")]
internal sealed class UserEnvironment(Account user, SchemeEngine engine) : HeapObject
{
    public const string Expected = "a user's environment";

    private const Capabilities Files = Capabilities.FileRead | Capabilities.FileWrite;

    private long size;

    public override string Description => $"environment of {user.Name}";

    /// <summary>A user and a group, each by name or number. The group is the user's own unless it is given.</summary>
    public static Account Find(Value user, Value? group) => HostCalls.Talk(_ =>
    {
        var account = Account.Find(Texts.From(user).FirstOrDefault(""), mayBeNumber: true)
            ?? throw Errors.General("there is no user", user);
        return group is not { IsTrue: true } name ? account : account with
        {
            Group = Account.FindGroup(Texts.From(name).FirstOrDefault(""))
                ?? throw Errors.General("there is no group", name),
        };
    });

    [Primitive("make-user-environment", Needs = Capabilities.Process | Capabilities.Environment)]
    public static UserEnvironment Make(Machine machine, Value name, params ReadOnlySpan<Value> options)
    {
        var given = NamedArguments.OfKeywords(options, Keywords.User);
        var account = Find(given["user-id"] ?? given["user-name"] ?? name, given["group-id"]);
        var limits = machine.Options;
        return new UserEnvironment(account, new SchemeEngine(new SchemeOptions
        {
            Capabilities = limits.Capabilities & Files,
            MemoryLimit = limits.MemoryLimit,
            StepLimit = limits.StepLimit,
            OutputLimit = limits.OutputLimit,
        }));
    }

    [Primitive("user-eval", Needs = Capabilities.Process)]
    public static Value Eval(Machine machine, Value expression, UserEnvironment environment)
    {
        using var printed = new TextBuilder();
        try
        {
            return environment.Eval(Copy(expression), printed);
        }
        finally
        {
            (PortParameter.Output.ValueIn(machine).Object as TextOutputPort)?.Write(printed.ToString());
        }
    }

    [Primitive("touch-file", Needs = Capabilities.FileWrite)]
    public static void Touch(string path, long user, long group, int? mode = null) => HostCalls.OnDisk(_ =>
    {
        // The directory may be the user's, and a link in it would hand them any file.
        using var file = OpenFile.WithoutFollowing(HostCalls.FileName(path), OpenFlags.ReadWrite | OpenFlags.Create);
        if (file.Status is not { IsRegular: true, Links: 1 })
            throw new MailException($"{path}: not a regular file with one name");
        file.SetOwner((uint)user, (uint)group);
        if (mode is { } bits)
            file.SetMode(bits);
        file.SetModified(DateTimeOffset.UtcNow);
        return true;
    });

    public override void Measure(HeapMeter meter) => meter.Add(size);

    private static Value Copy(Value datum)
    {
        try
        {
            return datum.IsUnspecified
                ? datum
                : new Reader(new TextInputPort(Printer.ToText(datum, PrintStyle.Write))).Read(out _);
        }
        catch (SchemeException unreadable) when (unreadable is not SandboxException)
        {
            throw Errors.General($"only data can pass between environments, not {Printer.Abbreviate(datum)}");
        }
    }

    private Value Eval(Value expression, TextWriter printed) => Copy(HostCalls.Talk(cancel =>
    {
        using var identity = new FileIdentity(user);
        (engine.Output, engine.Error) = (printed, printed);
        try
        {
            return engine.EvalDatum(expression, cancel);
        }
        catch (SchemeException error)
        {
            throw Errors.General(error.Message);
        }
        finally
        {
            size = engine.Options.MemoryLimit is null ? 0 : engine.MeasureHeap();
        }
    }));
}
