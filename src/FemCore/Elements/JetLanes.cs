using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>
/// Half of a <see cref="Jet"/> at four points, with a point in each lane: either the value and the two first
/// derivatives, or the three second derivatives.
/// </summary>
internal struct HalfJets(Vector256<double> first, Vector256<double> second, Vector256<double> third)
{
    public Vector256<double> First = first;
    public Vector256<double> Second = second;
    public Vector256<double> Third = third;
}

/// <summary>The jets at a group of four points, with a point in each lane.</summary>
internal struct JetLanes
{
    /// <summary>The points in a group.</summary>
    public const int Count = 4;

    public HalfJets Low;
    public HalfJets High;

    /// <summary>The number of groups that hold some points. The last one may not be full.</summary>
    public static int Groups(int points) => (points + Count - 1) / Count;

    /// <summary>One derivative at one point of the groups that start here, in the order of a jet.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double At(ref JetLanes groups, int point, int derivative)
    {
        ref var group = ref Unsafe.Add(ref groups, (uint)point / Count);
        ref var lane = ref Unsafe.Add(ref Unsafe.As<JetLanes, double>(ref group), (uint)point % Count);
        return ref Unsafe.Add(ref lane, derivative * Count);
    }

    /// <summary>The jet at one point of the groups that start here.</summary>
    public static Jet Extract(ref JetLanes groups, int point)
    {
        ref var lane = ref At(ref groups, point, 0);
        return new Jet
        {
            Low = Vector256.Create(lane, Unsafe.Add(ref lane, Count), Unsafe.Add(ref lane, 2 * Count), 0),
            High = Vector256.Create(
                Unsafe.Add(ref lane, 3 * Count),
                Unsafe.Add(ref lane, 4 * Count),
                Unsafe.Add(ref lane, 5 * Count),
                0
            ),
        };
    }
}
