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

    /// <summary>Replaces each value with its sum over the processes. All must call it, and all get the same bits.</summary>
    public abstract void Sum(Span<double> values);

    private sealed class OneProcess : ProcessGroup
    {
        public override int Count => 1;

        public override int Rank => 0;

        public override void Sum(Span<double> values)
        {
        }
    }
}
