namespace FemCore;

/// <summary>Sets what multiplies a test function and its derivatives in a(u, v), in a batch of cells.</summary>
/// <param name="point">The point.</param>
/// <param name="u">The trial function there.</param>
/// <param name="flux">It starts from zero, and must be linear in the trial function.</param>
public delegate void CellFlux(BatchPoint point, in LaneJet u, ref LaneJet flux);

/// <summary>Sets what multiplies a test function and its derivatives in l(v), in a batch of cells.</summary>
/// <param name="point">The point.</param>
/// <param name="load">It starts from zero.</param>
public delegate void CellLoad(BatchPoint point, ref LaneJet load);

/// <summary>
/// An integrand over the cells of a scalar space, which is evaluated for several cells at once. The one
/// <see cref="Flux"/> gives both the matrix and the residual. Use it as <c>new Form { Cells = operator.Integrand }</c>.
/// Its functions are called from several threads. Immutable.
/// </summary>
public sealed class CellOperator : IBatchedIntegrand
{
    /// <summary>The parts of the trial function that the flux reads. The others are not numbers.</summary>
    public required JetParts Trial { get; init; }

    /// <summary>The parts that the flux sets.</summary>
    public required JetParts Test { get; init; }

    /// <summary>The integrand of a(u, v).</summary>
    public required CellFlux Flux { get; init; }

    /// <summary>The parts that the load sets. The default is the value.</summary>
    public JetParts Loaded { get; init; } = JetParts.Value;

    /// <summary>The integrand of l(v). By default there is none.</summary>
    public CellLoad? Load { get; init; }

    JetParts IBatchedIntegrand.Loaded => Load is null ? JetParts.None : Loaded;

    /// <summary>
    /// The operator as a <see cref="CellForm"/>. An assembler that is given this very method evaluates it in batches. It
    /// may also be called from another integrand, which is far slower.
    /// </summary>
    public void Integrand(CellPoint point, LocalSystem local) => SinglePoint.Add(this, point, local);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void IBatchedIntegrand.Flux(Batch batch, int first, int end, ref LaneJet trials, ref LaneJet fluxes)
    {
        var (point, flux) = (batch.Sides[0], Flux);
        for (var index = first; index < end; index++)
        {
            batch.Index = index;
            flux(point, Unsafe.Add(ref trials, index), ref LaneJet.Cleared(ref fluxes, index));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void IBatchedIntegrand.Load(Batch batch, int first, int end, ref LaneJet loads)
    {
        var (point, load) = (batch.Sides[0], Load!);
        for (var index = first; index < end; index++)
        {
            batch.Index = index;
            load(point, ref LaneJet.Cleared(ref loads, index));
        }
    }
}
