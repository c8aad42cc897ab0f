namespace FemCore;

/// <summary>Adds one integrand's local residuals to a global one, on one thread.</summary>
internal sealed class ResidualWorker
{
    private readonly FormPart part;
    private readonly LocalResidual residual;
    private readonly LocalSystem local;

    public ResidualWorker(FormPart part, FunctionSpace space, Field? state, double[]? termSizes)
    {
        this.part = part;
        residual = new LocalResidual(part.Walker, space, state) { TermSizes = termSizes };
        local = new LocalSystem(part.Walker.Tape);
    }

    /// <summary>Returns the largest term that this worker has added so far.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Add(int patch, double[] values)
    {
        var points = part.Walker.Weights.Length;
        for (int item = part.Start(patch), end = part.Start(patch + 1); item < end; item++)
        {
            part.MoveTo(item);
            for (var first = 0; first < points; first += JetLanes.Count)
            {
                var count = Math.Min(JetLanes.Count, points - first);
                part.Evaluate(local, first, first + count);
                residual.Evaluate(first / JetLanes.Count, count);
            }

            residual.AddTo(values);
        }

        return residual.LargestTerm;
    }
}
