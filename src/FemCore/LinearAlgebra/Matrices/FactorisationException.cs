namespace FemCore;

/// <summary>A matrix is singular, or is not positive definite although it was declared so.</summary>
public sealed class FactorisationException : ArithmeticException
{
    /// <summary>Describes a failed factorisation.</summary>
    /// <param name="message">The fault and its likely cause.</param>
    /// <param name="innerException">The error that showed it, if any.</param>
    public FactorisationException(string message, Exception? innerException = null)
        : base(message, innerException) { }
}
