using System.Runtime.InteropServices;

namespace FemCore;

/// <summary>Room for a jet at each point of a batch, by side and then by point. On the boundary, the second side is zero.</summary>
internal readonly struct BatchJets(Batch batch)
{
    private readonly AlignedArray<LaneJet> jets = new((batch.Facet is null ? 1 : 2) * batch.PointCount);

    /// <summary>The first jet of a side.</summary>
    public ref LaneJet this[int side]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref jets[side * batch.PointCount];
    }

    /// <summary>Those of a trial function. A part that nobody sets is not a number, so it cannot be read unnoticed.</summary>
    public static BatchJets Unset(Batch batch)
    {
        var unset = new BatchJets(batch);
        MemoryMarshal
            .Cast<LaneJet, double>(unset.jets.Span[..(batch.Sides.Length * batch.PointCount)])
            .Fill(double.NaN);
        return unset;
    }

    /// <summary>Refuses fluxes whose first point has a part that would be dropped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RequireWithin(JetParts declared, string name)
    {
        for (var side = 0; side < batch.Sides.Length; side++)
        {
            if ((this[side].Parts & ~declared) is not JetParts.None and var beyond)
                Refuse(name, beyond);
        }
    }

    private static void Refuse(string name, JetParts beyond) =>
        throw new ArgumentException($"An operator sets a part of the flux that its {name} does not name: {beyond}.");
}
