using System.Runtime.Intrinsics;

namespace FemCore;

/// <summary>Applies a <see cref="Frame{T}"/> to the jets at one point of a cell, or at four.</summary>
internal static class JetFrames
{
    extension(in Frame<double> frame)
    {
        public Tensor2D Inverse => new(frame.XiX, frame.XiY, frame.EtaX, frame.EtaY);

        /// <summary>Turns reference derivatives into physical ones.</summary>
        public Jet ToPhysical(in Jet jet)
        {
            var (xx, xy, yy) = frame.HessianToPhysical(jet.XX, jet.XY, jet.YY);
            var bend = frame.Bend(jet.X, jet.Y);
            return Jet.Of(jet.Value, frame.GradientToPhysical(jet.X, jet.Y), xx + bend.XX, xy + bend.XY, yy + bend.YY);
        }

        /// <summary>The transpose.</summary>
        public Jet ToReference(in Jet weights)
        {
            var (first, mixed, last) = frame.HessianToReference(weights.XX, weights.XY, weights.YY);
            Vector2D straight = frame.GradientToReference(weights.X, weights.Y);
            return Jet.Of(
                weights.Value,
                straight + frame.BendToReference(weights.XX, weights.XY, weights.YY),
                first,
                mixed,
                last
            );
        }
    }

    extension(in Frame<Quad> frame)
    {
        /// <summary>The frame at one of the points.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Frame<double> At(int lane)
        {
            Unsafe.SkipInit(out Frame<double> one);
            ref var numbers = ref Unsafe.As<Frame<Quad>, double>(ref Unsafe.AsRef(in frame));
            for (var index = 0; index < Unsafe.SizeOf<Frame<double>>() / sizeof(double); index++)
                Unsafe.Add(ref Unsafe.As<Frame<double>, double>(ref one), index) = Unsafe.Add(
                    ref numbers,
                    index * JetLanes.Count + lane
                );
            return one;
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public HalfJets LowToPhysical(HalfJets low)
        {
            var (x, y) = frame.GradientToPhysical(low.Second, low.Third);
            return new HalfJets(low.First, x.Numbers, y.Numbers);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public HalfJets HighToPhysical(HalfJets high) =>
            Half(frame.HessianToPhysical(high.First, high.Second, high.Third));

        /// <summary>Physical Hessians with what the reference gradients add on a curved cell.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public HalfJets Bent(HalfJets high, HalfJets low)
        {
            var (xx, xy, yy) = frame.Bend(low.Second, low.Third);
            return new HalfJets(high.First + xx.Numbers, high.Second + xy.Numbers, high.Third + yy.Numbers);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public HalfJets LowToReference(HalfJets low)
        {
            var (onXi, onEta) = frame.GradientToReference(low.Second, low.Third);
            return new HalfJets(low.First, onXi.Numbers, onEta.Numbers);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public HalfJets HighToReference(HalfJets high) =>
            Half(frame.HessianToReference(high.First, high.Second, high.Third));

        /// <summary>Weights on reference gradients, with what those on physical Hessians add on a curved cell.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public HalfJets Unbent(HalfJets low, HalfJets high)
        {
            var (onXi, onEta) = frame.BendToReference(high.First, high.Second, high.Third);
            return new HalfJets(low.First, low.Second + onXi.Numbers, low.Third + onEta.Numbers);
        }
    }

    /// <summary>Turns every so many jets of weights to the reference of a straight cell. An unwanted Hessian becomes zero.</summary>
    /// <param name="frame">The frame, which is the same at all four points.</param>
    /// <param name="jets">They end with the last one to turn.</param>
    /// <param name="stride">The distance between them.</param>
    /// <param name="withHessian">Whether the Hessian is wanted.</param>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public static unsafe void ToReference(in Frame<Quad> frame, Span<Jet> jets, int stride, bool withHessian)
    {
        // With a unit jet in each lane, the way to the physical derivatives gives the columns of its transpose.
        Vector256<double> first = Vector256.Create(1.0, 0, 0, 0),
            second = Vector256.Create(0, 1.0, 0, 0),
            third = Vector256.Create(0, 0, 1.0, 0);
        var low = frame.LowToPhysical(new HalfJets(first, second, third));
        var high = frame.HighToPhysical(new HalfJets(first, second, third));
        fixed (Jet* start = jets)
        {
            // A jet is stored whole, since a processor stalls on loading what two stores have just written.
            for (var jet = start; jet < start + jets.Length; jet += stride)
                jet->All = Vector512.Create(Sum(&jet->Value, low), withHessian ? Sum(&jet->XX, high) : default);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static HalfJets Half((Quad First, Quad Second, Quad Third) parts) =>
        new(parts.First.Numbers, parts.Second.Numbers, parts.Third.Numbers);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static unsafe Vector256<double> Sum(double* factors, HalfJets columns) =>
        Simd.MultiplyAdd(
            Vector256.Create(factors[0]),
            columns.First,
            Simd.MultiplyAdd(Vector256.Create(factors[1]), columns.Second, factors[2] * columns.Third)
        );
}
