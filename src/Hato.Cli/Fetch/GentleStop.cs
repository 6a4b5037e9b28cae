using System.Runtime.InteropServices;
using Hato.Fetch.Transfers;

namespace Hato.Cli.Fetch;

/// <summary>
/// The first signal lets the batch in hand finish, and a second one ends the process as usual. So does one that comes at
/// a password prompt, which nothing else would end.
/// </summary>
internal sealed class GentleStop(StopTokens stopping) : IDisposable
{
    private readonly PosixSignalRegistration[] registrations = Array.ConvertAll(
        [PosixSignal.SIGINT, PosixSignal.SIGTERM],
        signal => PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = !stopping.Graceful.IsCancellationRequested && !Passwords.IsAsking;
            stopping.Request();
        }));

    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());
}
