namespace Hato.Mta.Admission;

/// <summary>Those who may log in, by their names in lower case.</summary>
internal interface IPasswords
{
    ValueTask<bool> HasAsync(string user);

    /// <summary>Takes as long for a user who does not exist.</summary>
    Task<bool> VerifyAsync(string user, string password);
}
