//! Veins and bark on the device. They take a moment to make, so they outlive the model that first needed them.

use florigen_shapes::{Bark, Pattern, Relief, Venation};
use image::{RgbaImage, imageops};
use wgpu::BindingResource::TextureView;

use crate::gpu::Gpu;
use crate::pipelines::Layouts;

const MOST_VENATIONS: usize = 48;

#[derive(Default)]
pub(crate) struct Reliefs {
    /// The one that was used latest comes last.
    veins: Vec<(Venation, wgpu::BindGroup)>,
    /// Which kinds of bark have been made, and the group that holds them.
    bark: Option<([bool; 3], wgpu::BindGroup)>,
}

impl Reliefs {
    /// A surface with no outline to go by is taken for a plain leaf.
    pub fn veins(&mut self, gpu: &Gpu, layouts: &Layouts, venation: Option<&Venation>) -> wgpu::BindGroup {
        let venation = venation.cloned().unwrap_or_else(|| Venation::of_strip(Pattern::Pinnate));
        let group = match self.veins.iter().position(|(known, _)| *known == venation) {
            Some(index) => self.veins.remove(index).1,
            None => {
                let view = upload(gpu, &[&venation.relief()], wgpu::TextureViewDimension::D2);
                gpu.bind("veins", &layouts.image, &[TextureView(&view)])
            }
        };
        if self.veins.len() == MOST_VENATIONS {
            self.veins.remove(0);
        }
        self.veins.push((venation, group.clone()));
        group
    }

    /// A layer for each of [`Bark::ALL`], which is left plain unless it is wanted.
    pub fn bark(&mut self, gpu: &Gpu, layouts: &Layouts, wanted: [bool; 3]) -> wgpu::BindGroup {
        let old = self.bark.take();
        let kinds = [0, 1, 2].map(|kind| wanted[kind] || old.as_ref().is_some_and(|(known, _)| known[kind]));
        let make = || {
            let plain = Relief::plain(Bark::SIDE);
            let layers = Bark::ALL.map(|kind| if kinds[kind as usize] { kind.relief() } else { &plain });
            let view = upload(gpu, &layers, wgpu::TextureViewDimension::D2Array);
            let entries = &[wgpu::BindGroupEntry { binding: 1, resource: TextureView(&view) }];
            let descriptor = wgpu::BindGroupDescriptor { label: Some("bark"), layout: &layouts.bark, entries };
            (kinds, gpu.device.create_bind_group(&descriptor))
        };
        self.bark.insert(old.filter(|(known, _)| *known == kinds).unwrap_or_else(make)).1.clone()
    }
}

fn upload(gpu: &Gpu, layers: &[&Relief], dimension: wgpu::TextureViewDimension) -> wgpu::TextureView {
    let halved = |level: &RgbaImage| {
        let (width, height) = level.dimensions();
        (width.max(height) > 1).then(|| imageops::thumbnail(level, (width / 2).max(1), (height / 2).max(1)))
    };
    let levels = layers.iter().flat_map(|Relief(image)| std::iter::successors(Some(image.clone()), halved));
    let (width, height) = layers[0].0.dimensions();
    let texels = levels.map(RgbaImage::into_raw).collect::<Vec<_>>().concat();
    gpu.mipmapped("relief", [width, height, layers.len() as u32], dimension, &texels)
}
