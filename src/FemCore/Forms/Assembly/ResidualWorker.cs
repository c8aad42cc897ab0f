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
        local = new LocalSystem(residual);
    }

    /// <summary>Returns the largest term that this worker has added so far.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Add(int patch, double[] values)
    {
        var arena = part.Walker.Arena;
        for (int item = part.Start(patch), end = part.Start(patch + 1); item < end; item++)
        {
            part.MoveTo(item);
            bool hadHessians;
            do
            {
                // The first item at which the form asks for Hessians is done again, with those of the state.
                hadHessians = arena.UsesHessians;
                residual.Begin();
                part.Evaluate(local);
            } while (hadHessians != arena.UsesHessians);
            residual.AddTo(values);
        }

        return residual.LargestTerm;
    }
}
