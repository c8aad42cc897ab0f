namespace FemCore.Verification;

/// <summary>
/// A check failed. Any test framework reports this as a failure; the message says where, and by how much.
/// </summary>
public sealed class VerificationException : Exception
{
    internal VerificationException(string message, Exception? innerException = null)
        : base(message, innerException) { }
}
