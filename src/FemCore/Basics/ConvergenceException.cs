namespace FemCore;

/// <summary>An iteration did not reach its tolerance.</summary>
public sealed class ConvergenceException : ArithmeticException
{
    private const int ChangesShown = 12;

    /// <summary>Describes a failed iteration.</summary>
    /// <param name="message">What failed, and what may help. The last changes are appended.</param>
    /// <param name="history">The size of the change in each iteration.</param>
    /// <param name="innerException">The error that ended the iteration, if one did.</param>
    public ConvergenceException(string message, IEnumerable<double> history, Exception? innerException = null)
        : base(message, innerException) => History = [.. history];

    /// <summary>The size of the change in each iteration, first to last.</summary>
    public IReadOnlyList<double> History { get; }

    /// <summary>The message without the history.</summary>
    internal string Cause => base.Message;

    /// <inheritdoc/>
    public override string Message
    {
        get
        {
            if (History.Count == 0)
                return base.Message;
            var changes = History.TakeLast(ChangesShown).Select(change => Invariant($"{change:0.0e+0}"));
            return Invariant($"{base.Message} The last changes of {History.Count} were {string.Join(", ", changes)}.");
        }
    }
}
