namespace FemCore;

/// <summary>The triangular factors of a <see cref="FrontTree"/>, and the solves with them.</summary>
internal abstract unsafe class SupernodalFactors : IDisposable
{
    /// <summary>Returns the unknown whose pivot was unusable, if there is one.</summary>
    /// <param name="values">The matrix's entries.</param>
    /// <param name="kernel">The product of tiles.</param>
    /// <param name="pivotFloors">For each unknown, the value that replaces a smaller pivot.</param>
    public abstract int? Factorise(double[] values, TileKernel kernel, double[]? pivotFloors = null);

    public abstract void Solve(ReadOnlySpan<double> rightHandSide, Span<double> solution);

    /// <summary>Keeps columns of eight finished entries.</summary>
    public abstract void Store(long offset, double* source, int columns);

    public abstract void CommitMemory();

    /// <summary>
    /// A view that solves exactly as these factors would in single precision. It shares their memory.
    /// </summary>
    public abstract SupernodalFactors Rounded();

    public abstract void Dispose();
}
