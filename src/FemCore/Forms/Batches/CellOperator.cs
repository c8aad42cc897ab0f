namespace FemCore;

/// <summary>What multiplies a test function and its derivatives in a(u, v), in a batch of cells.</summary>
/// <param name="point">The point.</param>
/// <param name="u">The trial function there. The result must be linear in it.</param>
public delegate LaneJet CellFlux(BatchPoint point, in LaneJet u);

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

    /// <summary>What multiplies a test function and its derivatives in l(v). By default there is no load.</summary>
    public Func<BatchPoint, LaneJet>? Load { get; init; }

    JetParts IBatchedIntegrand.Loaded => Load is null ? JetParts.None : Loaded;

    /// <summary>
    /// The operator as a <see cref="CellForm"/>. An assembler that is given this very method evaluates it in batches. It
    /// may also be called from another integrand, which is far slower.
    /// </summary>
    public void Integrand(CellPoint point, LocalSystem local) => SinglePoint.Add(this, point, local);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void IBatchedIntegrand.Flux(Batch batch, ref LaneJet trial, ref LaneJet flux) => flux = Flux(batch.Sides[0], trial);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void IBatchedIntegrand.Load(Batch batch, ref LaneJet load) => load = Load!(batch.Sides[0]);
}
