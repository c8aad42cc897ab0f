using System.Runtime.ExceptionServices;

namespace FemCore;

/// <summary>
/// Processes that run the same program in step. Each assembles its share of the cells, so a matrix is the sum of
/// the processes' matrices, while every process has all of each vector.
/// </summary>
public abstract class ProcessGroup
{
    /// <summary>This process by itself.</summary>
    public static ProcessGroup Alone { get; } = new OneProcess();

    /// <summary>The number of processes.</summary>
    public abstract int Count { get; }

    /// <summary>This process's number, from 0.</summary>
    public abstract int Rank { get; }

    /// <summary>
    /// Replaces each value with its sum over the processes. All must call it, and all get the same bits.
    /// </summary>
    public abstract void Sum(Span<double> values);

    /// <summary>The stretch of some items that is this process's.</summary>
    internal Range ShareOf(int items) => (int)((long)items * Rank / Count)..(int)(items * (Rank + 1L) / Count);

    /// <summary>
    /// Does this process's share of some work. If any share fails, all processes throw, so that a caller who recovers
    /// stays in step.
    /// </summary>
    internal void FailTogether(Action share)
    {
        Span<double> failures = [0, 0];
        ExceptionDispatchInfo? own = null;
        try
        {
            share();
        }
        catch (Exception exception) when (Count > 1)
        {
            own = ExceptionDispatchInfo.Capture(exception);
            failures[exception is ArithmeticException ? 0 : 1] = 1;
        }

        Sum(failures);
        if (own is not null && (failures[1] == 0 || own.SourceException is not ArithmeticException))
            own.Throw();
        const string Message = "The assembly failed in another process, which reports the cause.";
        if (failures[0] + failures[1] > 0)
            throw failures[1] > 0 ? new InvalidOperationException(Message) : new ArithmeticException(Message);
    }

    private sealed class OneProcess : ProcessGroup
    {
        public override int Count => 1;

        public override int Rank => 0;

        public override void Sum(Span<double> values) { }
    }
}
