//! The textures that passes draw into.

use wgpu::TextureUsages as Usage;

use crate::gpu::Gpu;
use crate::pipelines::{COLOUR_FORMAT, DEPTH_FORMAT, GROUND_FORMAT, Layouts, RADIUS_FORMAT, SHADE_FORMAT};
use crate::{Picture, contact, lens};

pub(crate) const GROUND_SIDE: u32 = 256;
/// What clearing a sample and resolving one are worth in triangles.
const CLEAR_COST: f32 = 0.002;
const RESOLVE_COST: f32 = 0.02;

pub(crate) fn view(texture: &wgpu::Texture) -> wgpu::TextureView {
    layer_view(texture, 0)
}

fn layer_view(texture: &wgpu::Texture, layer: u32) -> wgpu::TextureView {
    texture.create_view(&wgpu::TextureViewDescriptor {
        base_array_layer: layer,
        dimension: Some(wgpu::TextureViewDimension::D2),
        mip_level_count: Some(1),
        array_layer_count: Some(1),
        ..Default::default()
    })
}

/// Where one pass draws.
#[derive(Default)]
pub(crate) struct Attachments {
    label: &'static str,
    /// Left, top, width and height.
    pub region: [u32; 4],
    samples: u32,
    colour: Option<wgpu::TextureView>,
    /// `None` keeps what is there.
    clear: Option<wgpu::Color>,
    resolved: Option<wgpu::TextureView>,
    depth: Option<wgpu::TextureView>,
    /// Whether a later pass reads the depth.
    keeps_depth: bool,
}

impl Attachments {
    /// A region of a texture, with no depth. The rest of the texture is kept, unless `clears`.
    pub fn flat(label: &'static str, colour: wgpu::TextureView, region: [u32; 4], clears: bool) -> Self {
        let clear = clears.then_some(wgpu::Color::TRANSPARENT);
        Self { label, region, samples: 1, colour: Some(colour), clear, ..Self::default() }
    }

    fn sample_count(&self) -> f32 {
        self.region[2] as f32 * self.region[3] as f32 * self.samples as f32
    }

    pub fn clear_cost(&self) -> f32 {
        CLEAR_COST * self.sample_count()
    }

    pub fn resolve_cost(&self) -> f32 {
        if self.resolved.is_some() { RESOLVE_COST * self.sample_count() } else { 0.0 }
    }

    /// Begins a pass, or the part of it that one slice holds.
    pub fn begin<'e>(
        &self,
        encoder: &'e mut wgpu::CommandEncoder,
        is_first: bool,
        is_last: bool,
    ) -> wgpu::RenderPass<'e> {
        let store = |is_needed_later: bool| match is_needed_later || !is_last {
            true => wgpu::StoreOp::Store,
            false => wgpu::StoreOp::Discard,
        };
        let colour = self.colour.as_ref().map(|view| {
            let load = self.clear.filter(|_| is_first).map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear);
            Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: self.resolved.as_ref().filter(|_| is_last),
                ops: wgpu::Operations { load, store: store(self.resolved.is_none()) },
            })
        });
        let depth_stencil_attachment = self.depth.as_ref().map(|view| {
            let load = if is_first { wgpu::LoadOp::Clear(1.0) } else { wgpu::LoadOp::Load };
            let depth_ops = Some(wgpu::Operations { load, store: store(self.keeps_depth) });
            wgpu::RenderPassDepthStencilAttachment { view, depth_ops, stencil_ops: None }
        });
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(self.label),
            color_attachments: colour.as_slice(),
            depth_stencil_attachment,
            ..Default::default()
        });
        let [left, top, width, height] = self.region.map(|side| side as f32);
        pass.set_viewport(left, top, width, height, 0.0, 1.0);
        pass
    }
}

/// The pixels that are drawn beyond each side of a picture or tile, for each filter that looks at its neighbours.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Margins {
    contact: u32,
    lens: u32,
}

impl Margins {
    pub fn of(picture: &Picture) -> Self {
        Self { contact: contact::margin(picture), lens: lens::margin(picture) }
    }

    pub fn sum(self) -> u32 {
        self.contact + self.lens
    }
}

/// What the plant is drawn with at one size.
pub(crate) struct Workspace {
    /// With the margin.
    pub size: [u32; 2],
    pub samples: u32,
    pub margins: Margins,
    multisampled: Option<wgpu::TextureView>,
    pub depth: wgpu::TextureView,
    pub contact: Option<ContactTextures>,
    pub lens: Option<LensTextures>,
    /// Made only for a picture that cannot be drawn straight into its target.
    unfinished: Option<wgpu::TextureView>,
}

pub(crate) struct ContactTextures {
    pub plain: wgpu::TextureView,
    pub shade: wgpu::TextureView,
}

pub(crate) struct LensTextures {
    pub sharp: wgpu::TextureView,
    pub radii: wgpu::TextureView,
}

impl Workspace {
    pub fn new(gpu: &Gpu, size: [u32; 2], samples: u32, margins: Margins) -> Self {
        let attachment = |label, format| view(&gpu.texture(label, size, format, samples, Usage::RENDER_ATTACHMENT));
        let multisampled = (samples > 1).then(|| attachment("colour samples", COLOUR_FORMAT));
        let readable = |label, format, samples| {
            view(&gpu.texture(label, size, format, samples, Usage::RENDER_ATTACHMENT | Usage::TEXTURE_BINDING))
        };
        let contact = (margins.contact > 0).then(|| ContactTextures {
            plain: readable("plain picture", COLOUR_FORMAT, 1),
            shade: readable("contact's shade", SHADE_FORMAT, 1),
        });
        let lens = (margins.lens > 0).then(|| LensTextures {
            sharp: readable("sharp picture", COLOUR_FORMAT, 1),
            radii: readable("blur's radii", RADIUS_FORMAT, 1),
        });
        let depth = if margins.sum() > 0 {
            readable("depth", DEPTH_FORMAT, samples)
        } else {
            attachment("depth", DEPTH_FORMAT)
        };
        Self { size, samples, margins, multisampled, depth, contact, lens, unfinished: None }
    }

    pub fn inner_size(&self) -> [u32; 2] {
        self.size.map(|side| side - 2 * self.margins.sum())
    }

    pub fn sample_count(&self) -> u64 {
        u64::from(self.size[0]) * u64::from(self.size[1]) * u64::from(self.samples)
    }

    pub fn unfinished(&mut self, gpu: &Gpu) -> wgpu::TextureView {
        let usage = Usage::RENDER_ATTACHMENT | Usage::TEXTURE_BINDING;
        let size = self.inner_size();
        let make = || view(&gpu.texture("unfinished picture", size, COLOUR_FORMAT, 1, usage));
        self.unfinished.get_or_insert_with(make).clone()
    }

    /// For a pass whose result ends in `result`, unless it still has to go through a filter.
    pub fn attachments(&self, result: &wgpu::TextureView, clear: glam::Vec4) -> Attachments {
        let result = self.lens.as_ref().map_or(result, |lens| &lens.sharp);
        let result = self.contact.as_ref().map_or(result, |contact| &contact.plain);
        let [r, g, b, a] = clear.to_array().map(f64::from);
        Attachments {
            label: "plant",
            region: [0, 0, self.size[0], self.size[1]],
            samples: self.samples,
            colour: Some(self.multisampled.as_ref().unwrap_or(result).clone()),
            clear: Some(wgpu::Color { r, g, b, a }),
            resolved: self.multisampled.as_ref().map(|_| result.clone()),
            depth: Some(self.depth.clone()),
            keeps_depth: self.margins.sum() > 0,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ShadowMap {
    /// Of the whole plant.
    Wide,
    /// Of what a close camera looks at.
    Near,
}

/// The sun's view of the plant, and the shade that follows from it on the ground.
pub(crate) struct Shadows {
    pub side: u32,
    maps: [wgpu::TextureView; 2],
    ground: wgpu::TextureView,
    pub map_group: wgpu::BindGroup,
    pub ground_group: wgpu::BindGroup,
}

impl Shadows {
    pub fn new(gpu: &Gpu, layouts: &Layouts, side: u32) -> Self {
        use wgpu::BindingResource::{Sampler, TextureView};
        let usage = Usage::RENDER_ATTACHMENT | Usage::TEXTURE_BINDING;
        let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("shadow maps"),
            size: wgpu::Extent3d { width: side, height: side, depth_or_array_layers: 2 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: DEPTH_FORMAT,
            usage,
            view_formats: &[],
        });
        let map = texture.create_view(&Default::default());
        let maps = [0, 1].map(|layer| layer_view(&texture, layer));
        let ground = view(&gpu.texture("ground's shade", [GROUND_SIDE; 2], GROUND_FORMAT, 1, usage));
        let comparing = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            label: Some("comparing"),
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            compare: Some(wgpu::CompareFunction::LessEqual),
            ..Default::default()
        });
        let map_group = gpu.bind("shadow map", &layouts.shadow_map, &[TextureView(&map), Sampler(&comparing)]);
        let ground_group = gpu.bind("ground's shade", &layouts.image, &[TextureView(&ground)]);
        Self { side, maps, ground, map_group, ground_group }
    }

    pub fn map_attachments(&self, map: ShadowMap) -> Attachments {
        let region = [0, 0, self.side, self.side];
        let depth = Some(self.maps[map as usize].clone());
        Attachments { label: "shadow map", region, samples: 1, depth, keeps_depth: true, ..Attachments::default() }
    }

    pub fn ground_attachments(&self) -> Attachments {
        Attachments::flat("ground's shade", self.ground.clone(), [0, 0, GROUND_SIDE, GROUND_SIDE], true)
    }
}
