namespace Geodynamics;

/// <summary>
/// The coefficients at one point of a batch, of capacity · DT/Dt + reaction · T − div(k ∇T) = source, where
/// DT/Dt = storage · T − past + u·∇T.
/// </summary>
internal struct TransportCoefficients
{
    public Lanes Capacity { get; set; }

    public Lanes Storage { get; set; }

    public Lanes Past { get; set; }

    public LaneVector Velocity { get; set; }

    public Lanes Reaction { get; set; }

    public Lanes Conductivity { get; set; }

    public Lanes Source { get; set; }

    /// <summary>What multiplies the temperature itself.</summary>
    public readonly Lanes OnValue
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Capacity * Storage + Reaction;
    }

    /// <summary>DT/Dt.</summary>
    public readonly Lanes Warming(Lanes temperature, LaneVector gradient) =>
        Storage * temperature - Past + Velocity.Dot(gradient);

    /// <summary>The heat that is left for conduction to carry away.</summary>
    public readonly Lanes Excess(Lanes temperature, LaneVector gradient) =>
        Source - Reaction * temperature - Capacity * Warming(temperature, gradient);

    /// <summary>What gives the sum of some terms at all points of a batch.</summary>
    public static BatchFill<BatchPoint, TransportCoefficients> SumOf(TransportTerm[] terms) =>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        (point, sums) =>
        {
            sums.Clear();
            foreach (var term in terms)
            {
                for (var index = 0; index < sums.Length; index++)
                {
                    point.Batch.Index = index;
                    term.AddTo(ref sums[index], point);
                }
            }
        };
}

/// <summary>
/// One term of a transport equation. It adds to the coefficients and not to the form itself, so that the stabilisation and
/// the consistent flux see every term without knowing any.
/// </summary>
internal abstract class TransportTerm
{
    /// <summary>Whether it may make the field or take it, and not only move it.</summary>
    public virtual bool IsSource => false;

    /// <summary>Is called at each quadrature point, from several threads.</summary>
    public abstract void AddTo(ref TransportCoefficients coefficients, BatchPoint point);
}
